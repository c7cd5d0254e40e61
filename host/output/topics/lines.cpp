#include "host/output/topics/lines.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/output/presenters.hpp"
#include "host/output/topics/line_figures.hpp"

namespace fugacity {

Records polyakov_expansion_rows(const EnsembleResult& ensemble) {
  if (!ensemble.heavy_quarks) return {};
  const auto& loop = ensemble.heavy_quarks->polyakov;
  return {{{"configurations", ensemble.heavy_quarks->configurations},
           {"l0", loop[0]},
           {"l1", loop[1]},
           {"l2", loop[2]},
           {"window", window_side(ensemble.heavy_quarks->window, ensemble.parameters.extents)}}};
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
                       cell_of(fit.remark)});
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

void present_measured_lines(const Measurement& measurement, JsonAndText& output) {
  if (!measurement.lines) return;
  const LineCorrelators& lines = *measurement.lines;
  const auto pair = [](std::complex<double> z) { return Json{z.real(), z.imag()}; };
  for (std::size_t i = 0; i < lines.r2.size(); ++i) {
    const std::string r2 = std::to_string(lines.r2[i]);
    for (int channel = 0; channel < kChannels; ++channel) {
      output.json[std::string(kChannelNames[channel])][r2] = pair(lines.channels[channel][i]);
    }
    output.json["average"][r2] = pair(lines.average(i));
  }
  output.json["gauge_fixing"] = {{"divergence", lines.divergence}, {"sweeps", lines.sweeps}};
  output.text += fmt::format("  Polyakov-line correlators at {} distances; divergence {:.1e} after {} sweeps\n",
                             lines.r2.size(), lines.divergence, lines.sweeps);
}

void present_lines(const EnsembleResult& result, Presentation& presentation) {
  const std::optional<HeavyQuarks>& quarks = result.heavy_quarks;
  const JsonPlace normalised = [&quarks](Json& json, const Json& /*rows*/) {
    if (quarks) json["heavy_quarks"]["normalised"] = quarks->is_normalised;
  };
  presentation.add_table("polyakov_expansion", "Polyakov loop in powers of mu_q/T", polyakov_expansion_rows(result),
                         {as_object("/heavy_quarks"), normalised});
  presentation.add_data("free_energies", free_energy_rows(result), as_list("/heavy_quarks/free_energies"));
  presentation.add_table("screening", "Screened Coulomb fits, in units of T", screening_rows(result),
                         {as_list("/heavy_quarks/fits", quarks.has_value())});
  presentation.add_table("perturbative", "Leading-order perturbation theory", perturbative_rows(result),
                         {as_list("/heavy_quarks/perturbative", quarks.has_value())});
  std::ranges::move(free_energy_figures(result), std::back_inserter(presentation.figures));
}

void present_scanned_lines(const Scan& scan, const std::string& prefix, Page& page) {
  if (std::ranges::none_of(scan.ensembles, [](const EnsembleResult* e) { return e->heavy_quarks.has_value(); })) return;
  page.heading(3, "Heavy quarks and screening");
  page.figures(prefix, scan.name, with_doubts(screening_figures(scan), scan.doubts(Topic::lines)));
}

}  // namespace fugacity
