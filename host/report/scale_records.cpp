#include "host/report/scale_records.hpp"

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
                       {"remark", t.remark}});
  }
  return records;
}

Record record_of(const ChiralFit& fit) {
  return {{"beta_ct", fit.beta_ct}, {"amplitude", fit.amplitude}, {"chi2_per_dof", fit.chi2_per_dof}};
}

Record record_of(const CriticalTemperature& tc) { return {{"tc_mev", tc.mev}, {"tc_r0", tc.times_r0}}; }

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
    records.push_back({{"beta", beta},
                       {"mps_over_mv", ratio},
                       {"kappa", point.kappa},
                       {"mv_a", point.vector},
                       {"nt", time_extent},
                       {"t_over_tpc", t_over_tpc(point.vector, ratio, time_extent)},
                       {"remark", point.remark}});
  }
  return records;
}

Records temperature_rows(const Spectrum& spectrum, int time_extent) {
  Records records;
  for (const auto& [beta, points] : spectrum.points) {
    for (const SpectrumPoint& point : points) {
      records.push_back({{"beta", beta},
                         {"kappa", point.kappa},
                         {"mps_a", point.pseudoscalar},
                         {"mv_a", point.vector},
                         {"mps_over_mv", point.ratio},
                         {"nt", time_extent},
                         {"t_over_tpc", t_over_tpc(point, time_extent)}});
    }
  }
  return records;
}

}  // namespace fugacity
