#include "host/analysis/scale/cold_lattices.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>

#include "host/analysis/scale/gluonic_scales.hpp"
#include "host/model/gauge_actions.hpp"
#include "host/statistics/fit_doubts.hpp"
#include "host/statistics/fits.hpp"
#include "host/statistics/propagation.hpp"

namespace fugacity {

namespace {

bool has_masses_along_t(const EnsembleResult& result) { return result.mesons && result.mesons->axis == kTime; }

/// The line, unless its χ² is improbable and a degree of freedom is left to test a parabola.
int suitable_degree(std::size_t points, double chi2_per_dof_of_line) {
  return points > 3 && !doubt_about_form(points, 2, chi2_per_dof_of_line).empty() ? 2 : 1;
}

}  // namespace

bool sets_scale(const EnsembleResult& result) {
  const auto& scales = result.parts.get<GluonicScales>();
  return is_cold(result.parameters.extents) && (has_masses_along_t(result) || scales.r0.exists() || scales.t0.exists());
}

ColdLattices::ColdLattices(std::span<const EnsembleResult> results) {
  std::vector<const EnsembleResult*> cold;
  for (const EnsembleResult& result : results) {
    const Couplings& own = result.parameters;
    if (sets_scale(result) && own.beta && !own.sea && own.quark.imaginary_mu == 0) cold.push_back(&result);
  }
  std::ranges::stable_sort(cold, std::greater{},
                           [](const EnsembleResult* e) { return e->parameters.extents.volume(); });
  for (const EnsembleResult* const result : cold) add(*result);
  spectrum_.add(cold);
  for (const auto& [beta, points] : spectrum_.points) {
    const CriticalHopping found =
        critical_hopping(points, suitable_degree(points.size(), critical_hopping(points, 1).chi2_per_dof));
    if (std::isfinite(found.kappa.value)) critical_[beta] = {found.kappa, 0, found.remark};
  }
}

void ColdLattices::add(const EnsembleResult& result) {
  const Couplings& own = result.parameters;
  if (!describes(own)) throw InputError(other_action_fault(own.to_string()));
  const double beta = own.beta.value_or(0);
  if (own.quark.kappa > 0 || !by_beta_.contains(beta)) by_beta_[beta] = own;
  const auto add_node = [&](Cold quantity, const FittedValue& value, double exponent) {
    if (value.exists()) nodes_[{quantity, beta}].emplace(1 / own.quark.kappa, product_of(1, {{value, exponent}}));
  };
  const auto& scales = result.parts.get<GluonicScales>();
  add_node(Cold::inverse_r0, scales.r0, -1);
  add_node(Cold::root_tension, scales.root_tension, 1);
  add_node(Cold::inverse_root_t0, scales.t0, -0.5);
  if (!result.mesons || !has_masses_along_t(result)) return;
  const MesonMasses& masses = *result.mesons;
  for (const auto& [quantity, fit, exponent] : {std::tuple{Cold::pseudoscalar_squared, masses.pseudoscalar, 2},
                                                {Cold::vector, masses.vector, 1},
                                                {Cold::ratio_squared, masses.ratio, 2},
                                                {Cold::awi, masses.awi, 1}})
    add_node(quantity, {fit.estimate, 0, fit.remark}, exponent);
}

bool ColdLattices::describes(const Couplings& couplings) const {
  if (!couplings.beta || couplings.sea) return false;
  if (by_beta_.empty()) return true;
  if (!same_coupling(couplings.c1, by_beta_.begin()->second.c1)) return false;
  const auto found = by_beta_.find(*couplings.beta);
  return found == by_beta_.end() || couplings.quark.kappa == 0 || found->second.quark.kappa == 0 ||
         std::abs(found->second.quark.csw - couplings.quark.csw) < kRoundedClover;
}

const Nodes& ColdLattices::nodes(Cold quantity, double beta) const {
  static const Nodes none;
  const auto found = nodes_.find({quantity, beta});
  return found == nodes_.end() ? none : found->second;
}

FittedValue ColdLattices::critical_kappa(double beta) const {
  if (critical_.contains(beta)) return critical_.at(beta);
  return critical_.empty() ? FittedValue{.remark = "it needs m_PS at two values of K"}
                           : interpolated(critical_, {beta, 0.0}, "beta");
}

FittedValue ColdLattices::at(Cold quantity, double beta, const Estimate& kappa) const {
  Nodes own = nodes(quantity, beta);
  if (kappa.error == 0.0 && own.contains(1 / kappa.value)) return own.at(1 / kappa.value);
  if (kappa.value == 0) return across_betas(quantity, beta, kappa);
  own.erase(std::numeric_limits<double>::infinity());
  const FittedValue direct = interpolated(own, kappa.to_the(-1), "K");
  if (direct.exists()) return direct;
  const FittedValue indirect = across_betas(quantity, beta, kappa);
  return indirect.exists() ? indirect : direct;
}

FittedValue ColdLattices::across_betas(Cold quantity, double beta, const Estimate& kappa) const {
  constexpr double kQuenched = std::numeric_limits<double>::infinity();
  const auto at_mass = [&](double mass) {
    Nodes along;
    for (const auto& [other, couplings] : by_beta_) {
      Nodes own = nodes(quantity, other);
      const auto quenched = own.extract(kQuenched);
      Estimate place = critical_kappa(other).estimate.to_the(-1);
      place.value += mass;
      const FittedValue found = mass != kQuenched  ? interpolated(own, place, "K")
                                : quenched.empty() ? FittedValue{}
                                                   : quenched.mapped();
      if (found.exists()) along[other] = found;
    }
    return interpolated(along, {beta, 0.0}, "beta");
  };
  if (kappa.value == 0) return at_mass(kQuenched);
  const FittedValue critical = critical_kappa(beta);
  const Estimate mass = bare_quark_mass(kappa, critical.estimate);
  FittedValue found = at_mass(mass.value);
  // The error of the mass is common to all nodes.
  const double step = mass.error.value_or(kUndefined);
  found.systematic = std::abs(at_mass(mass.value + 1e-3 * step).estimate.value - found.estimate.value) * 1e3;
  return {found.total(), 0, joined_remarks({found.remark, critical.remark})};
}

FittedValue ColdLattices::in_chiral_limit(Cold quantity, double beta) const {
  std::vector<double> squares;
  std::vector<double> square_errors;
  std::vector<Estimate> values;
  std::string remark;
  for (const auto& [inverse_kappa, value] : nodes(quantity, beta)) {
    const Nodes& masses = nodes(Cold::pseudoscalar_squared, beta);
    const FittedValue square =
        masses.contains(inverse_kappa) ? masses.at(inverse_kappa) : interpolated(masses, {inverse_kappa, 0.0}, "K");
    if (!square.exists()) continue;
    squares.push_back(square.estimate.value);
    square_errors.push_back(square.estimate.error.value_or(0));
    values.push_back(value.estimate);
    if (remark.empty()) remark = joined_remarks({value.remark, square.remark});
  }
  if (squares.size() < 2) return {.remark = "it needs this and m_PS at two values of K"};
  const auto fit = [&](int degree) {
    return propagate_fit(squares, values, degree == 1 ? std::vector{0, 1} : std::vector{0, 1, 2},
                         [](std::span<const double> a) {
                           return std::vector{a[0], a[1]};
                         });
  };
  // The errors of m_PS count as if independent. They go the same way as those of m_V, so that is on the safe side.
  const double slope = fit(1).results[1].value;
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = FittedValue{values[i], slope * square_errors[i]}.total();
  const int degree = suitable_degree(squares.size(), fit(1).chi2_per_dof);
  const auto [results, chi2_per_dof] = fit(degree);
  const auto [lightest, heaviest] = std::ranges::minmax(squares);
  return {results[0], 0,
          joined_remarks({doubt_about_form(squares.size(), degree + 1, chi2_per_dof),
                          doubt_about_reach(lightest, heaviest, 0), remark})};
}

}  // namespace fugacity
