#include "host/output/scale_tables.hpp"

namespace fugacity {

Records transition_rows(std::span<const Transition> transitions) {
  Records records;
  for (const Transition& t : transitions) {
    records.push_back({{"scan", t.scan},
                       {"coupling", t.coupling},
                       {"points", static_cast<int>(t.points.size())},
                       {"position", t.position},
                       {"height", t.height},
                       {"width", t.width},
                       cell_of(t.remark)});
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
          cell_of(point.mass_remark(), "mass_remark"),
          cell_of(point.length_remark(), "length_remark")};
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
                cell_of(linear.remark, "linear_remark")} +
         record_of(tc);
}

Record record_of(const ChiralFit& fit) {
  return {
      {"beta_ct", fit.beta_ct}, {"amplitude", fit.amplitude}, {"chi2_per_dof", fit.chi2_per_dof}, cell_of(fit.remark)};
}

Record record_of(const CriticalTemperature& tc) {
  return {{"tc_mev", tc.mev}, {"tc_r0", tc.times_r0}, cell_of(tc.remark, "tc_remark")};
}

Records records_of(const std::map<double, CriticalHopping>& line, const Spectrum& spectrum) {
  Records records;
  for (const auto& [beta, critical] : line) {
    records.push_back({{"beta", beta},
                       {"points", static_cast<int>(spectrum.points.at(beta).size())},
                       {"kc", critical.kappa},
                       {"chi2_per_dof", critical.chi2_per_dof},
                       cell_of(critical.remark)});
  }
  return records;
}

Records records_of(const ConstantPhysicsLine& line) {
  Records records;
  for (const auto& [beta, point, temperature, remark] : line.points) {
    records.push_back({{"beta", beta},
                       {"mps_over_mv", line.ratio},
                       {"kappa", point.kappa},
                       {"mv_a", point.vector},
                       {"nt", line.time_extent},
                       {"t_over_tpc", temperature},
                       cell_of(remark)});
  }
  return records;
}

Records records_of(std::span<const SpectrumTemperature> temperatures) {
  Records records;
  for (const auto& [beta, masses, time_extent, temperature, remark] : temperatures) {
    records.push_back({{"beta", beta},
                       {"kappa", masses.kappa},
                       {"mps_a", masses.pseudoscalar},
                       {"mv_a", masses.vector},
                       {"mps_over_mv", masses.ratio},
                       {"nt", time_extent},
                       {"t_over_tpc", temperature},
                       cell_of(remark)});
  }
  return records;
}

}  // namespace fugacity
