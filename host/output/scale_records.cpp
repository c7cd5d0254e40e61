#include "host/output/scale_records.hpp"

#include <cmath>

#include "host/statistics/fit_doubts.hpp"

namespace fugacity {
namespace {

std::string temperature_remark(const Spectrum& spectrum, const Estimate& temperature, double ratio) {
  const bool is_borrowed = !spectrum.has_paper_action() && !std::isnan(temperature.value);
  return joined_remarks({doubt_about_temperature(temperature, ratio), is_borrowed ? kOtherActionNote : ""});
}

}  // namespace

Records transition_rows(std::span<const Transition> transitions) {
  Records records;
  for (const Transition& t : transitions) {
    records.push_back({{"scan", t.scan},
                       {"coupling", t.coupling},
                       {"points", static_cast<int>(t.points.size())},
                       {"position", t.position},
                       {"height", t.height},
                       {"width", t.width},
                       {"remark", t.remark}});
  }
  return records;
}

Records transition_rows(const ScaleChain& chain) {
  Records records = transition_rows(chain.transitions);
  for (std::size_t i = 0; i < records.size(); ++i) {
    const Transition& transition = chain.transitions[i];
    const auto found = std::ranges::find(chain.line, transition.scan, &TransitionLinePoint::scan);
    const TransitionLinePoint none{"", transition.ensembles.front()->parameters.extents[kTime]};
    records[i] = records[i] + record_of(found == chain.line.end() ? none : *found);
  }
  return records;
}

Record record_of(const TransitionLinePoint& point) {
  return {{"nt", point.time_extent},
          {"beta", point.beta},
          {"kt", point.kt.estimate},
          {"kc", point.kc.estimate},
          {"mps_over_mv", point.ratio.estimate},
          {"mps_a", point.pseudoscalar.estimate},
          {"mq_awi_a", point.awi.estimate},
          {"tpc_over_mv", point.tpc_over_mv.estimate},
          {"tpc_over_sqrt_sigma", point.tpc_over_root_tension.estimate},
          {"tpc_r0", point.tpc_r0.estimate},
          {"tpc_sqrt_t0", point.tpc_root_t0.estimate},
          {"mps_r0", point.mps_r0.estimate},
          {"mass_remark", point.mass_remark()},
          {"length_remark", point.length_remark()}};
}

Record record_of(const ChiralVariant& variant) {
  const auto& [points, o4, linear, tc] = variant.limit;
  return Record{{"nt", variant.selection.time_extent},
                {"mass", variant.selection.mass},
                {"beta_min", points.front().beta},
                {"beta_max", points.back().beta}} +
         record_of(o4) +
         Record{{"linear_beta_ct", linear.beta_ct},
                {"linear_chi2_per_dof", linear.chi2_per_dof},
                {"linear_remark", linear.remark}} +
         record_of(tc);
}

Record record_of(const ChiralFit& fit) {
  return {{"beta_ct", fit.beta_ct},
          {"amplitude", fit.amplitude},
          {"chi2_per_dof", fit.chi2_per_dof},
          {"remark", fit.remark}};
}

Record record_of(const CriticalTemperature& tc) {
  return {{"tc_mev", tc.mev}, {"tc_r0", tc.times_r0}, {"tc_remark", tc.remark}};
}

Records critical_hopping_rows(const Spectrum& spectrum, int degree) {
  Records records;
  for (const auto& [beta, points] : spectrum.points) {
    const CriticalHopping critical = critical_hopping(points, degree);
    records.push_back({{"beta", beta},
                       {"points", static_cast<int>(points.size())},
                       {"kc", critical.kappa},
                       {"chi2_per_dof", critical.chi2_per_dof},
                       {"remark", critical.remark}});
  }
  return records;
}

Records constant_physics_rows(const Spectrum& spectrum, double ratio, int time_extent) {
  Records records;
  for (const auto& [beta, points] : spectrum.points) {
    const LinePoint point = constant_physics(points, ratio);
    const Estimate temperature = t_over_tpc(point.vector, ratio, time_extent);
    records.push_back({{"beta", beta},
                       {"mps_over_mv", ratio},
                       {"kappa", point.kappa},
                       {"mv_a", point.vector},
                       {"nt", time_extent},
                       {"t_over_tpc", temperature},
                       {"remark", joined_remarks({point.remark, temperature_remark(spectrum, temperature, ratio)})}});
  }
  return records;
}

Records temperature_rows(const Spectrum& spectrum, int time_extent) {
  Records records;
  for (const auto& [beta, points] : spectrum.points) {
    for (const SpectrumPoint& point : points) {
      const Estimate temperature = t_over_tpc(point, time_extent);
      records.push_back(
          {{"beta", beta},
           {"kappa", point.kappa},
           {"mps_a", point.pseudoscalar},
           {"mv_a", point.vector},
           {"mps_over_mv", point.ratio},
           {"nt", time_extent},
           {"t_over_tpc", temperature},
           {"remark", joined_remarks({point.remark, temperature_remark(spectrum, temperature, point.ratio.value)})}});
    }
  }
  return records;
}

}  // namespace fugacity
