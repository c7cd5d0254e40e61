// The tables and figures of the condensate.
#include <fmt/format.h>

#include <cmath>

#include "host/output/presenters.hpp"
#include "host/output/scale_figures.hpp"
#include "host/output/scale_tables.hpp"

namespace fugacity {

namespace {

/// A figure of the subtracted condensate for each scan. It stays empty where the scan has none.
std::vector<Figure> subtracted_figures(std::span<const EnsembleResult> results,
                                       std::span<const SubtractedCondensate> subtracted) {
  std::vector<Figure> figures;
  for (const Scan& scan : group_into_scans(results)) {
    Curve curve{"", Style::points_in_band};
    for (const EnsembleResult* const ensemble : scan.ensembles) {
      const auto found = std::ranges::find(subtracted, ensemble, &SubtractedCondensate::hot);
      if (found != subtracted.end()) curve.points.push_back(scan.point(*ensemble, found->condensate));
    }
    figures
        .emplace_back(Figure{.name = fmt::format("subtracted-condensate{}", figures.size() + 1),
                             .caption = "The condensate minus that at zero temperature.",
                             .x_label = scan.axis_label(),
                             .y_label = "subtracted condensate / T^3",
                             .subject = scan.name})
        .add(curve);
  }
  return figures;
}

}  // namespace

void present_measured_condensate(const Measurement& measurement, JsonAndText& output) {
  for (const Flavour flavour : measurement.quark.measured_flavours()) {
    const auto& data = measurement.condensate[flavour];
    if (data.replicas.empty()) continue;
    const ScalarTraces mean = data.mean();
    const double error = std::sqrt(data.noise_variance());
    const std::string key = std::string("tr_inverse_M") + suffix_of(flavour);
    output.json.update({{key, mean.inverse}, {key + "_error", error}, {key + "_squared", mean.inverse_squared}});
    if (data.scheme.has_derivatives)
      output.json[key + "_derivatives"] = {mean.first_derivative, mean.second_derivative};
    output.text += fmt::format("  {}tr M^-1 = {}, tr M^-2 = {:.6g}\n", flavour == Flavour::light ? "" : "strange ",
                               estimate_text({mean.inverse, error > 0 ? std::optional(error) : std::nullopt}),
                               mean.inverse_squared);
  }
}

void present_condensate(const EnsembleResult& result, Presentation& presentation) {
  const Extents& extents = result.parameters.extents;
  for (const Flavour flavour : {Flavour::light, Flavour::strange}) {
    const auto& found = result.condensate[flavour];
    Records rows;
    if (found) {
      rows = {{{"value", found->condensate},
               {"disconnected", found->disconnected},
               {"connected", found->connected},
               {"susceptibility", found->susceptibility},
               {"second_derivative", found->second_derivative},
               {"noise_share", found->noise_share},
               {"window", window_side(found->window, extents)},
               {"derivative_window", window_side(found->derivative_window, extents)}}};
    }
    if (flavour == Flavour::light && found) presentation.summarize("condensate", {found->condensate});
    const std::string name = std::string("condensate") + suffix_of(flavour);
    const char* const strange_title =
        result.parameters.quark.is_strange_quenched ? "Quenched strange condensate" : "Strange condensate";
    presentation.add_table(name, flavour == Flavour::light ? "Chiral condensate" : strange_title, rows,
                           {as_object("/" + name)});
  }
}

Presentation present_subtracted_condensate(const Analysis& analysis) {
  const std::vector<SubtractedCondensate>& subtracted = analysis.subtracted_condensates;
  const std::vector<Transition>& crossovers = analysis.chiral_crossovers;
  if (subtracted.empty() && crossovers.empty()) return {};
  Records rows;
  for (const auto& [hot, cold, condensate, disconnected, susceptibility, strange] : subtracted) {
    rows.push_back(record_of(hot->parameters) + Record{{"cold_lattice", cold->parameters.extents.to_string()},
                                                       {"condensate_over_T3", condensate},
                                                       {"disconnected_over_T2", disconnected},
                                                       {"susceptibility_over_T2", susceptibility},
                                                       {"strange_over_T3", strange}});
  }
  Presentation presentation{"The chiral condensate"};
  presentation.add_table("subtracted_condensate", "Hot minus cold condensate", rows,
                         {as_list("/subtracted_condensate")});
  presentation.add_table("chiral_crossovers", "Peaks of the disconnected chiral susceptibility",
                         transition_rows(crossovers), {as_list("/chiral_crossovers")});
  presentation.figures = subtracted_figures(analysis.ensembles, subtracted);
  for (const Transition& crossover : crossovers) {
    presentation.figures.push_back(
        peak_figure(crossover, fmt::format("chiral-susceptibility{}", &crossover - crossovers.data() + 1),
                    "The disconnected chiral susceptibility", "a^2χ_{disc}"));
  }
  return presentation;
}

}  // namespace fugacity
