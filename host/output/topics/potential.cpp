// The tables and figures of the static potential.
#include <fmt/ranges.h>

#include <cmath>

#include "host/output/presenters.hpp"

namespace fugacity {

namespace {

double distance_of(const PotentialPoint& point) { return std::sqrt(point.separation.squared_length()); }

std::vector<Figure> potential_figures(const PotentialResult& potential, const GluonicScales& scales,
                                      bool is_anisotropic) {
  Figure curve{
      "potential",
      "The static potential. The lattice artefact of its Coulomb term is taken out, and the line is the Cornell fit.",
      "r/a", "aV"};
  Figure plateaux{
      "effective-potential",
      "Effective potentials on axis. The distance r rises from the bottom to the top, and the lines are the plateaux.",
      is_anisotropic ? "t/a_t" : "t/a", std::string(is_anisotropic ? "ξ " : "") + "ln W(r, t)/W(r, t + 1)"};
  std::array sets{Curve{"on axis"}, Curve{"off axis", Style::squares, kRed}};
  for (const PotentialPoint& point : potential.points) {
    Estimate corrected = point.potential;
    if (std::isfinite(point.artefact)) corrected.value -= point.artefact;
    sets.at(point.separation.is_on_axis() ? 0 : 1).points.push_back({distance_of(point), corrected});
    if (!point.separation.is_on_axis()) continue;
    Curve effective;
    for (const Estimate& value : point.effective)
      effective.points.push_back({1.0 + static_cast<double>(effective.points.size()), value});
    plateaux.add(effective);
    plateaux.add({"",
                  Style::line,
                  kGrey,
                  {{potential.first_time - 0.2, point.potential}, {point.last_time - 0.8, point.potential}}});
  }
  for (const Curve& set : sets) curve.add(set);
  curve.add({"fit", Style::line, kGrey, sampled(potential.distances.first, potential.distances.second, [&](double r) {
               return potential.constant.estimate.value - potential.coulomb.estimate.value / r +
                      std::pow(scales.root_tension.estimate.value, 2) * r;
             })});
  return {curve, plateaux};
}

}  // namespace

void present_measured_potential(const Measurement& measurement, JsonAndText& output) {
  const auto& [smearing, loops] = measurement.wilson_loops;
  if (loops.empty()) return;
  const std::vector<Separation> separations = separations_on(measurement.extents);
  output.json.update({{"wilson_loops", Json::array()}, {"wilson_loops_off_axis", Json::array()}});
  for (std::size_t i = 0; i < loops.size(); ++i) {
    if (separations[i].is_on_axis()) {
      output.json["wilson_loops"].push_back(loops[i]);
    } else {
      output.json["wilson_loops_off_axis"].push_back({{"r", separations[i].vector()}, {"W", loops[i]}});
    }
  }
  output.text += fmt::format("  Wilson loops at {} separations, after {} stout steps\n", loops.size(), smearing.steps);
}

void present_potential(const EnsembleResult& result, Presentation& presentation) {
  const PotentialResult potential = result.potential.value_or(PotentialResult{});
  const auto& scales = result.scales;
  presentation.summarize("r_0", scales.r0);
  Records results;
  Records ranges;
  Records points;
  for (const PotentialPoint& point : potential.points) {
    points.push_back({{"r", distance_of(point)},
                      {"vector", fmt::format("{}", fmt::join(point.separation.vector(), " "))},
                      {"V", point.potential},
                      {"artefact", point.artefact},
                      {"last_time", point.last_time}});
  }
  if (!points.empty()) {
    results = {record_of("r0_over_a", scales.r0), record_of("sqrt_sigma_a", scales.root_tension),
               record_of("alpha", potential.coulomb), record_of("v0_a", potential.constant)};
    ranges = {{{"configurations", potential.configurations},
               {"first_time", potential.first_time},
               {"r_min", potential.distances.first},
               {"r_max", potential.distances.second},
               {"scatter", potential.scatter}}};
    std::ranges::move(potential_figures(potential, scales, result.parameters.is_anisotropic()),
                      std::back_inserter(presentation.figures));
  }
  presentation.add_table("potential_fit", "Static potential", results,
                         {as_named_values("/potential"), as_list("/potential/results")});
  presentation.add_table("potential_ranges", "Ranges of its fit", ranges, {as_object("/potential")});
  presentation.add_data("potential", points, as_list("/potential/points"));
}

}  // namespace fugacity
