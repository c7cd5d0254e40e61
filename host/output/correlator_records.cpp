#include "host/output/correlator_records.hpp"

namespace fugacity {

Records polyakov_expansion_rows(const EnsembleResult& ensemble) {
  if (!ensemble.heavy_quarks) return {};
  const auto& loop = ensemble.heavy_quarks->polyakov;
  return {
      {{"configurations", ensemble.heavy_quarks->configurations}, {"l0", loop[0]}, {"l1", loop[1]}, {"l2", loop[2]}}};
}

Records free_energy_rows(const EnsembleResult& ensemble) {
  Records records;
  if (!ensemble.heavy_quarks) return records;
  for (int channel = 0; channel < kChannels; ++channel) {
    for (const auto& [r2, rt, bare, v] : ensemble.heavy_quarks->channels[channel]) {
      records.push_back({{"channel", std::string(kChannelNames[channel])},
                         {"r2", r2},
                         {"rT", rt},
                         {"F", bare},
                         {"v0", v[0]},
                         {"v1", v[1]},
                         {"v2", v[2]}});
    }
  }
  return records;
}

Records screening_rows(const EnsembleResult& ensemble) {
  Records records;
  if (!ensemble.heavy_quarks) return records;
  for (const ScreeningFit& fit : ensemble.heavy_quarks->fits) {
    records.push_back({{"channel", std::string(kChannelNames[fit.channel])},
                       {"quantity", fit.quantity},
                       {"value", fit.estimate},
                       {"systematic", fit.systematic},
                       {"chi2_per_dof", fit.chi2_per_dof},
                       {"rT_min", fit.range.first},
                       {"rT_max", fit.range.second},
                       {"paper", fit.published},
                       {"remark", fit.remark}});
  }
  return records;
}

Records perturbative_rows(const EnsembleResult& ensemble) {
  Records records;
  if (!ensemble.heavy_quarks) return records;
  for (const auto& [scale, coupling, md0, md2] : ensemble.heavy_quarks->perturbative) {
    records.push_back({{"scale_over_piT", scale}, {"g2", coupling}, {"mD0", md0}, {"mD2", md2}});
  }
  return records;
}

Records meson_rows(const EnsembleResult& ensemble) {
  Records records;
  if (!ensemble.mesons) return records;
  const MesonMasses& m = *ensemble.mesons;
  for (const auto& [name, fit] :
       {std::pair{"mps_a", m.pseudoscalar}, {"mv_a", m.vector}, {"mps_over_mv", m.ratio}, {"mq_awi_a", m.awi}}) {
    records.push_back({{"quantity", name},
                       {"value", fit.estimate},
                       {"systematic", fit.systematic},
                       {"chi2_per_dof", fit.chi2_per_dof},
                       {"axis", m.axis == kTime ? "t" : "z"},
                       {"first", m.range.first},
                       {"last", m.range.second},
                       {"configurations", m.configurations},
                       {"remark", fit.remark}});
  }
  return records;
}

Records effective_mass_rows(const EnsembleResult& ensemble) {
  Records records;
  if (!ensemble.mesons) return records;
  for (const auto& [distance, pseudoscalar, vector, awi] : ensemble.mesons->effective) {
    records.push_back({{"distance", distance}, {"mps_a", pseudoscalar}, {"mv_a", vector}, {"mq_awi_a", awi}});
  }
  return records;
}

}  // namespace fugacity
