#include "host/analysis/scale/cold_lattices.hpp"

#include <algorithm>
#include <cmath>

#include "host/model/gauge_actions.hpp"
#include "host/statistics/checks/fit_doubts.hpp"
#include "host/statistics/fits.hpp"
#include "host/statistics/jackknife.hpp"

namespace fugacity {

namespace {

bool has_masses_along_t(const EnsembleResult& result) { return result.mesons && result.mesons->axis == kTime; }

/// Extrapolates by fit(degree). The result is the line, with its distance from the parabola as a further error, unless
/// the line's χ² is improbable and a degree of freedom is left to test the parabola.
FittedValue extrapolated(std::size_t points, const std::function<std::pair<FittedValue, double>(int degree)>& fit) {
  auto [line, chi2_per_dof] = fit(1);
  if (points < 3) return line;
  FittedValue parabola = fit(2).first;
  if (!parabola.exists()) {
    line.remark = joined_remarks({line.remark, {Code::no_fit, "a parabola through the same points gives no result"}});
    return line;
  }
  if (points > 3 && !doubt_about_form(points, 2, chi2_per_dof).empty()) return parabola;
  line.systematic = parabola.estimate.value - line.estimate.value;
  return {line.total(), 0, line.remark};
}

FittedValue measured_or_between(const Nodes& by_beta, double beta) {
  return by_beta.contains(beta) ? by_beta.at(beta) : interpolated(by_beta, {beta, 0.0}, "beta");
}

/// K_c at one β. `squares` are the points' (m_PS a)², with their systematic errors.
FittedValue critical_kappa_of(std::vector<SpectrumPoint> points, const Nodes& squares,
                              const FurtherCouplings& further) {
  for (SpectrumPoint& point : points) {
    if (squares.contains(1 / point.kappa)) point.pseudoscalar = squares.at(1 / point.kappa).estimate.to_the(0.5);
  }
  return extrapolated(points.size(), [&](int degree) {
    const CriticalHopping fit = critical_hopping(points, degree, further);
    return std::pair(FittedValue{fit.kappa, 0, fit.remark}, fit.chi2_per_dof);
  });
}

/// Whether c_SW lies on the cold ensembles' curve. The spline through the measured K_c and the like holds for one
/// c_SW(β) only.
bool is_on_clover_curve(const std::map<double, Couplings>& by_beta, double beta, double csw) {
  constexpr double kSplineError = 0.01;
  std::vector<double> betas;
  std::vector<double> values;
  bool is_mean_field = true;
  for (const auto& [known, couplings] : by_beta) {
    if (couplings.quark.kappa == 0) continue;
    if (known == beta) return std::abs(couplings.quark.csw - csw) < kRoundedClover;
    betas.push_back(known);
    values.push_back(couplings.quark.csw);
    is_mean_field = is_mean_field && std::abs(values.back() - mean_field_csw(known)) < kRoundedClover;
  }
  if (betas.size() < 2) return true;
  return is_mean_field ? std::abs(csw - mean_field_csw(beta)) < kRoundedClover
                       : std::abs(csw - spline_value(betas, values, beta)) <= kSplineError * csw;
}

/// Whether K_s lies on the cold ensembles' curve K_s(β), which is 0 with two flavours.
bool is_on_strange_curve(const std::map<double, Couplings>& by_beta, double beta, double kappa_strange) {
  constexpr double kSplineError = 2e-4;
  std::vector<double> betas;
  std::vector<double> values;
  for (const auto& [known, couplings] : by_beta) {
    if (couplings.quark.kappa == 0) continue;
    if (known == beta) return same_coupling(couplings.quark.dynamical_strange(), kappa_strange);
    betas.push_back(known);
    values.push_back(couplings.quark.dynamical_strange());
  }
  return betas.size() < 2 || std::abs(kappa_strange - spline_value(betas, values, beta)) <= kSplineError;
}

}  // namespace

FittedValue fitted_value_of(const MesonFit& fit) {
  return {fit.estimate, std::isfinite(fit.systematic) ? fit.systematic : 0, fit.remark};
}

bool sets_scale(const EnsembleResult& result) {
  const auto& scales = result.scales;
  return is_cold(result.parameters) && (has_masses_along_t(result) || scales.r0.exists() || scales.t0.exists());
}

ColdLattices::ColdLattices(std::span<const EnsembleResult> results) {
  std::vector<const EnsembleResult*> cold;
  for (const EnsembleResult& result : results) {
    const Couplings& own = result.parameters;
    if (sets_scale(result) && own.beta && !own.sea && !result.is_supplement && own.quark.imaginary_mu == 0)
      cold.push_back(&result);
  }
  std::ranges::stable_sort(cold, std::greater{},
                           [](const EnsembleResult* e) { return e->parameters.extents.volume(); });
  std::erase_if(cold, [](const EnsembleResult* e) { return e->bins < kFewestBins; });
  for (const EnsembleResult* const result : cold) add(*result);
  spectrum_.add(cold);
  for (const auto& [beta, points] : spectrum_.points) {
    const FittedValue found = critical_kappa_of(points, nodes(Cold::pseudoscalar_squared, beta), spectrum_.further);
    if (found.exists()) critical_[beta] = found;
  }
}

void ColdLattices::add(const EnsembleResult& result) {
  const Couplings& own = result.parameters;
  const double beta = own.beta.value_or(0);
  const auto twin = by_beta_.find(beta);
  const bool has_quarks_there = twin != by_beta_.end() && twin->second.quark.kappa > 0;
  // A new β may bring any c_SW.
  if (has_quarks_there ? !describes(own) : !has_kind_of_action(own))
    throw InputError(other_action_fault(own.to_string()));
  if (own.quark.kappa > 0 || !by_beta_.contains(beta)) by_beta_[beta] = own;
  const auto add_node = [&](Cold quantity, const FittedValue& value, double exponent) {
    if (!value.exists() || !value.estimate.error) return;
    const FittedValue node = product_of(1, {{value, exponent}});
    if (own.quark.kappa == 0) {
      quenched_[quantity].emplace(beta, node);
    } else {
      nodes_[{quantity, beta}].emplace(1 / own.quark.kappa, node);
    }
  };
  const auto& scales = result.scales;
  add_node(Cold::inverse_r0, scales.r0, -1);
  add_node(Cold::root_tension, scales.root_tension, 1);
  add_node(Cold::inverse_root_t0, scales.t0, -0.5);
  if (!result.mesons || !has_masses_along_t(result)) return;
  const MesonMasses& masses = *result.mesons;
  for (const auto& [quantity, fit, exponent] : {std::tuple{Cold::pseudoscalar_squared, masses.pseudoscalar, 2},
                                                {Cold::vector, masses.vector, 1},
                                                {Cold::ratio_squared, masses.ratio, 2},
                                                {Cold::awi, masses.awi, 1}})
    add_node(quantity, fitted_value_of(fit), exponent);
}

bool ColdLattices::has_kind_of_action(const Couplings& couplings) const {
  return std::ranges::all_of(by_beta_, [&](const auto& entry) {
    const Couplings& other = entry.second;
    // What varies along a line of constant physics is compared elsewhere, and without quarks only ξ_0 has a meaning.
    Couplings moved = couplings;
    moved.quark.kappa = other.quark.kappa;
    moved.quark.csw = other.quark.csw;
    moved.quark.kappa_strange = other.quark.kappa_strange;
    moved.quark.is_strange_quenched = other.quark.is_strange_quenched;
    moved.quark.imaginary_mu = other.quark.imaginary_mu;
    const bool both_have_quarks = couplings.quark.kappa > 0 && other.quark.kappa > 0;
    if (!both_have_quarks && couplings.gauge_action().anisotropy == other.gauge_action().anisotropy)
      moved.quark = other.quark;
    return same_ensemble(moved, other, {Coupling::lattice, Coupling::beta}) &&
           (!both_have_quarks || couplings.quark.dynamical_flavours() == other.quark.dynamical_flavours());
  });
}

bool ColdLattices::describes(const Couplings& couplings) const {
  return couplings.beta && !couplings.sea && has_kind_of_action(couplings) &&
         (couplings.quark.kappa == 0 ||
          (is_on_clover_curve(by_beta_, *couplings.beta, couplings.quark.csw) &&
           is_on_strange_curve(by_beta_, *couplings.beta, couplings.quark.dynamical_strange())));
}

const Nodes& ColdLattices::nodes(Cold quantity, double beta) const {
  static const Nodes none;
  const auto found = nodes_.find({quantity, beta});
  return found == nodes_.end() ? none : found->second;
}

FittedValue ColdLattices::critical_kappa(double beta) const {
  return critical_.empty() ? FittedValue{.remark = {Code::no_fit, "it needs m_PS at two values of K"}}
                           : measured_or_between(critical_, beta);
}

FittedValue ColdLattices::at(Cold quantity, double beta, const Estimate& kappa) const {
  if (kappa.value == 0)
    return measured_or_between(quenched_.contains(quantity) ? quenched_.at(quantity) : Nodes{}, beta);
  const Nodes& own = nodes(quantity, beta);
  if (kappa.error == 0.0 && own.contains(1 / kappa.value)) return own.at(1 / kappa.value);
  FittedValue direct = interpolated(own, kappa.to_the(-1), "K");
  if (direct.exists()) return direct;
  const FittedValue indirect = across_betas(quantity, beta, kappa);
  return indirect.exists() ? indirect : direct;
}

FittedValue ColdLattices::across_betas(Cold quantity, double beta, const Estimate& kappa) const {
  const auto at_mass = [&](double mass) {
    Nodes along;
    for (const auto& [other, couplings] : by_beta_) {
      Estimate place = critical_kappa(other).estimate.to_the(-1);
      place.value += mass;
      const FittedValue found = interpolated(nodes(quantity, other), place, "K");
      if (found.exists()) along[other] = found;
    }
    return interpolated(along, {beta, 0.0}, "beta");
  };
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
  Remark remark;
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
  if (squares.size() < 2) return {.remark = {Code::no_fit, "it needs this and m_PS at two values of K"}};
  const auto fit = [&](int degree) {
    return propagate_fit(squares, values, degree == 1 ? std::vector{0, 1} : std::vector{0, 1, 2},
                         [](std::span<const double> a) {
                           return std::vector{a[0], a[1]};
                         });
  };
  // The errors of m_PS count as if independent. They go the same way as those of m_V, so that is on the safe side.
  const double slope = fit(1).results[1].value;
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = FittedValue{values[i], slope * square_errors[i]}.total();
  return extrapolated(squares.size(), [&](int degree) {
    const auto [results, chi2_per_dof] = fit(degree);
    const Remark own =
        joined_remarks({doubt_about_form(squares.size(), degree + 1, chi2_per_dof),
                        doubt_about_reach(std::ranges::min(squares), std::ranges::max(squares), 0), remark});
    return std::pair(FittedValue{results[0], 0, own}, chi2_per_dof);
  });
}

}  // namespace fugacity
