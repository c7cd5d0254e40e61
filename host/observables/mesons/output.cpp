#include "host/observables/mesons/output.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/observables/mesons/mesons.hpp"
#include "host/output/presentation.hpp"

namespace fugacity {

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
                       {"axis", axis_name(m.axis)},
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

std::vector<Figure> meson_figures(const EnsembleResult& ensemble) {
  if (!ensemble.mesons) return {};
  const MesonMasses& masses = *ensemble.mesons;
  Figure figure{"effective-masses", "Effective masses, and the fits over their range.", axis_name(masses.axis),
                "mass × a"};
  const auto add = [&](const char* label, const char* colour, Estimate EffectiveMasses::*effective,
                       const MesonFit& fit) {
    Curve curve{label, Style::circles, colour};
    for (const EffectiveMasses& row : masses.effective) curve.points.push_back({1.0 * row.distance, row.*effective});
    figure.add(curve);
    figure.add({"",
                Style::line,
                colour,
                {{1.0 * masses.range.first, fit.estimate}, {1.0 * masses.range.second, fit.estimate}}});
  };
  add("pseudoscalar", kBlue, &EffectiveMasses::pseudoscalar, masses.pseudoscalar);
  add("vector", kRed, &EffectiveMasses::vector, masses.vector);
  add("quark, AWI", kGreen, &EffectiveMasses::awi, masses.awi);
  return {figure};
}

void MesonObservable::present_measurement(const Measurement& measurement, JsonAndText& output) const {
  if (!measurement.mesons) return;
  const MesonCorrelators& mesons = *measurement.mesons;
  const char* const axis = axis_name(mesons.axis);
  output.json["mesons"] = {{"axis", axis},
                           {"sources", mesons.sources},
                           {"pseudoscalar", mesons.pseudoscalar},
                           {"vector", mesons.vector},
                           {"axial", mesons.axial}};
  output.text += fmt::format("  Meson correlators along {} from {} source(s)\n", axis, mesons.sources);
}

void MesonObservable::present(const EnsembleResult& result, Presentation& presentation) const {
  presentation.tables.insert(
      presentation.tables.end(),
      {{"mesons", "Mesons", meson_rows(result), {as_named_values("/mesons"), as_list("/mesons/fits")}},
       {"effective_masses",
        "Effective masses",
        effective_mass_rows(result),
        {as_list("/mesons/effective")},
        PagePart::none}});
  std::ranges::move(meson_figures(result), std::back_inserter(presentation.figures));
}

}  // namespace fugacity
