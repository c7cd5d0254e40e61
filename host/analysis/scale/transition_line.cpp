#include "host/analysis/scale/transition_line.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/analysis/ensembles/spacings.hpp"
#include "host/statistics/checks/fit_doubts.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {

namespace {

/// The quark mass hardly depends on the temperature, so the paper takes it from the scan's own mesons along z.
FittedValue awi_mass_of_scan(const Transition& transition) {
  Nodes nodes;
  for (const EnsembleResult* const e : transition.ensembles) {
    if (!e->mesons || e->mesons->axis == kTime || !e->mesons->awi.estimate.error) continue;
    nodes[1 / e->parameters.quark.kappa] = product_of(1, {{fitted_value_of(e->mesons->awi), 1}});
  }
  return interpolated(nodes, transition.position.to_the(-1), "K");
}

TransitionLinePoint line_point(const Transition& transition, const ColdLattices& cold) {
  const Couplings& couplings = transition.ensembles.front()->parameters;
  const int nt = couplings.extents[kTime];
  const double beta = couplings.beta.value_or(0);
  const auto at = [&](Cold quantity) { return cold.at(quantity, beta, transition.position); };
  const auto temperature_over = [&](Cold quantity) {
    return product_of(1 / inverse_temperature(couplings), {{at(quantity), -1}});
  };
  const FittedValue pseudoscalar = product_of(1, {{at(Cold::pseudoscalar_squared), 0.5}});
  const FittedValue own_awi = awi_mass_of_scan(transition);
  return {.scan = transition.scan,
          .time_extent = nt,
          .beta = beta,
          .kt = {transition.position, 0, transition.remark},
          .kc = cold.critical_kappa(beta),
          .ratio = product_of(1, {{at(Cold::ratio_squared), 0.5}}),
          .pseudoscalar = pseudoscalar,
          .awi = own_awi.exists() ? own_awi : at(Cold::awi),
          .tpc_over_mv = temperature_over(Cold::vector),
          .tpc_over_root_tension = temperature_over(Cold::root_tension),
          .tpc_r0 = temperature_over(Cold::inverse_r0),
          .tpc_root_t0 = temperature_over(Cold::inverse_root_t0),
          .mps_r0 = product_of(1, {{pseudoscalar, 1}, {at(Cold::inverse_r0), -1}})};
}

}  // namespace

Remark TransitionLinePoint::mass_remark() const {
  return first_remark(
      {{"m_V", &tpc_over_mv}, {"m_PS", &pseudoscalar}, {"m_PS/m_V", &ratio}, {"m_AWI", &awi}, {"K_c", &kc}});
}

Remark TransitionLinePoint::length_remark() const {
  return first_doubt({{"r_0", &tpc_r0}, {"sigma", &tpc_over_root_tension}, {"t_0", &tpc_root_t0}});
}

std::vector<TransitionLinePoint> transition_line(std::span<const Transition> transitions, const ColdLattices& cold) {
  std::map<std::pair<int, double>, const Transition*> largest;
  for (const Transition& transition : transitions) {
    const Couplings& own = transition.ensembles.front()->parameters;
    const auto is_described = [&](const EnsembleResult* e) { return cold.describes(e->parameters) && !sets_scale(*e); };
    if (transition.coupling != ScannedCoupling::kappa || !transition.position.error || own.quark.imaginary_mu != 0 ||
        !std::ranges::all_of(transition.ensembles, is_described))
      continue;
    const Transition*& known = largest[{own.extents[kTime], own.beta.value_or(0)}];
    if (known == nullptr || known->ensembles.front()->parameters.extents.volume() < own.extents.volume())
      known = &transition;
  }
  return transformed(largest, [&](const auto& entry) { return line_point(*entry.second, cold); });
}

FittedValue PseudocriticalFit::at(double ratio) const {
  if (!outcome) return {.remark = remark};
  constexpr double kMargin = 0.02;
  const bool is_beyond = ratio < ratios.first - kMargin || ratio > ratios.second + kMargin;
  return {outcome->estimate([&](auto p) { return std::vector{pseudocritical_form(ratio, p[0], p[1], p[2])}; })[0], 0,
          joined_remarks({remark_if(is_beyond, Code::unknown_ratio, ratios.first, ratios.second), remark})};
}

// An error of K_t moves m_PS/m_V and T_pc/m_V nearly along the curve, so only the errors of the latter count.
PseudocriticalFit fit_pseudocritical(std::span<const TransitionLinePoint> line, int time_extent) {
  std::vector<double> ratios;
  std::vector<Estimate> heights;
  Remark inherited;
  for (const TransitionLinePoint& point : line) {
    if (point.time_extent != time_extent || !point.ratio.exists() || !point.tpc_over_mv.estimate.error) continue;
    ratios.push_back(point.ratio.estimate.value);
    heights.push_back(point.tpc_over_mv.estimate);
    if (inherited.empty()) inherited = point.pseudocritical_remark().at(fmt::format("at beta = {}", point.beta));
  }
  PseudocriticalFit fit{time_extent, static_cast<int>(ratios.size()), {kUndefined, kUndefined}};
  fit.remark = {Code::no_fit, "the fit of T_pc/m_V needs three values of beta"};
  if (fit.points < 3) return fit;
  fit.ratios = {std::ranges::min(ratios), std::ranges::max(ratios)};
  const std::vector<double> values = transformed(heights, &Estimate::value);
  std::vector covariance(ratios.size(), std::vector<double>(ratios.size()));
  for (std::size_t i = 0; i < ratios.size(); ++i) covariance[i][i] = std::pow(heights[i].error.value_or(0), 2);
  const auto model = [&](std::span<const double> p) {
    return transformed(ratios, [&](double r) { return pseudocritical_form(r, p[0], p[1], p[2]); });
  };
  // T_pc/m_V vanishes for infinitely heavy quarks, which is B = -1.
  fit.outcome = fit_correlated(model, values, covariance, {values.front(), -1, -0.8});
  if (!fit.outcome) {
    fit.remark = {Code::no_fit, "the fit of T_pc/m_V fails"};
    return fit;
  }
  const bool has_pole = 1 + fit.outcome->parameters[2] * std::pow(fit.ratios.second, 2) <= 0;
  fit.remark = joined_remarks({remark_if(has_pole, Code::unphysical, "the fit has a pole"),
                               doubt_about_form(ratios.size(), 3, fit.outcome->chi2 / (fit.points - 3)), inherited});
  return fit;
}

}  // namespace fugacity
