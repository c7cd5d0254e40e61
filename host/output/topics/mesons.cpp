#include "host/output/topics/mesons.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <variant>

#include "host/analysis/ensembles/spacings.hpp"
#include "host/analysis/scale/cold_lattices.hpp"
#include "host/observables/mesons/mesons.hpp"
#include "host/output/presenters.hpp"

namespace fugacity {

namespace {

Records mass_rows(const std::optional<MesonMasses>& masses, const std::array<const char*, 4>& names) {
  Records records;
  if (!masses) return records;
  const MesonMasses& m = *masses;
  for (const auto& [name, fit] :
       {std::pair{names[0], m.pseudoscalar}, {names[1], m.vector}, {names[2], m.ratio}, {names[3], m.awi}}) {
    records.push_back({{"quantity", name},
                       {"value", fit.estimate},
                       {"systematic", fit.systematic},
                       {"chi2_per_dof", fit.chi2_per_dof},
                       {"axis", axis_name(m.axis)},
                       {"first", m.range.first},
                       {"last", m.range.second},
                       {"configurations", m.configurations},
                       cell_of(fit.remark)});
  }
  return records;
}

Records strange_meson_rows(const EnsembleResult& ensemble) {
  const auto& [kaon, eta] = ensemble.strange_mesons;
  Records records = mass_rows(kaon, {"mk_a", "mkstar_a", "mk_over_mkstar", "mean_awi_a"});
  std::ranges::move(mass_rows(eta, {"meta_s_a", "mphi_a", "meta_s_over_mphi", "ms_awi_a"}),
                    std::back_inserter(records));
  return records;
}

/// The masses of an anisotropic ensemble as m a_t, under names such as mps_at.
Records temporal_mass_rows(const EnsembleResult& ensemble) {
  Records rows;
  if (!ensemble.parameters.is_anisotropic()) return rows;
  const double factor = 1 / spacing_ratio(ensemble.parameters);
  for (const Records& masses : {meson_rows(ensemble), strange_meson_rows(ensemble)}) {
    for (const Record& mass : masses) {
      if (const std::string name = mass.at(0).text(); name.ends_with("_a"))
        rows.push_back(
            {{"quantity", name + 't'}, {"value", std::get<Estimate>(mass.at(1).content).times(factor)}, mass.back()});
    }
  }
  return rows;
}

Json correlators_json(const MesonCorrelators& mesons) {
  return {{"axis", axis_name(mesons.axis)},
          {"sources", mesons.sources},
          {"pseudoscalar", mesons.pseudoscalar},
          {"vector", mesons.vector},
          {"axial", mesons.axial}};
}

Figure effective_mass_figure(const MesonMasses& masses, const std::string& name, const std::string& caption) {
  Figure figure{name, caption + ". The bands are the fits over their range.",
                axis_name(masses.axis) + std::string(" in sites"), "mass × a"};
  const auto add = [&](const char* label, const char* colour, Estimate EffectiveMasses::*effective,
                       const MesonFit& fit) {
    Curve curve{label, Style::circles, colour};
    for (const EffectiveMasses& row : masses.effective) curve.points.push_back({1.0 * row.distance, row.*effective});
    figure.add(curve);
    figure.add({"",
                Style::band,
                colour,
                {{1.0 * masses.range.first, fit.estimate}, {1.0 * masses.range.second, fit.estimate}}});
  };
  add("pseudoscalar", kBlue, &EffectiveMasses::pseudoscalar, masses.pseudoscalar);
  add("vector", kRed, &EffectiveMasses::vector, masses.vector);
  add("quark, AWI", kGreen, &EffectiveMasses::awi, masses.awi);
  return figure;
}

}  // namespace

Records meson_rows(const EnsembleResult& ensemble) {
  return mass_rows(ensemble.mesons, {"mps_a", "mv_a", "mps_over_mv", "mq_awi_a"});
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
  std::vector<Figure> figures;
  const auto& [kaon, eta] = ensemble.strange_mesons;
  if (ensemble.mesons)
    figures.push_back(effective_mass_figure(*ensemble.mesons, "effective-masses", "Effective masses"));
  if (kaon)
    figures.push_back(effective_mass_figure(*kaon, "effective-kaon", "Effective masses with one strange quark"));
  if (eta) figures.push_back(effective_mass_figure(*eta, "effective-eta", "Effective masses with two strange quarks"));
  return figures;
}

void present_measured_mesons(const Measurement& measurement, JsonAndText& output) {
  if (!measurement.mesons) return;
  const MesonCorrelators& mesons = *measurement.mesons;
  output.json["mesons"] = correlators_json(mesons);
  if (const auto& [kaon, eta] = measurement.strange_mesons; kaon.sources > 0)
    output.json.update({{"mesons_kaon", correlators_json(kaon)}, {"mesons_eta", correlators_json(eta)}});
  output.text +=
      fmt::format("  Meson correlators along {} from {} source(s)\n", axis_name(mesons.axis), mesons.sources);
}

void present_mesons(const EnsembleResult& result, Presentation& presentation) {
  presentation.add_table("mesons", "Mesons", meson_rows(result), {as_named_values("/mesons"), as_list("/mesons/fits")});
  const bool is_quenched = result.parameters.quark.is_strange_quenched;
  presentation.add_table("strange_mesons", is_quenched ? "Mesons with a quenched strange quark" : "Strange mesons",
                         strange_meson_rows(result),
                         {as_named_values("/strange_mesons"), as_list("/strange_mesons/fits")});
  presentation.add_table("temporal_masses", "The same masses times a_t", temporal_mass_rows(result),
                         {as_named_values("/mesons")});
  presentation.add_table("effective_masses", "Effective masses", effective_mass_rows(result),
                         {as_list("/mesons/effective")}, PagePart::none);
  if (!result.mesons) return;
  presentation.summarize("m_PS", fitted_value_of(result.mesons->pseudoscalar));
  presentation.summarize("m_PS/m_V", fitted_value_of(result.mesons->ratio));
  std::ranges::move(meson_figures(result), std::back_inserter(presentation.figures));
}

}  // namespace fugacity
