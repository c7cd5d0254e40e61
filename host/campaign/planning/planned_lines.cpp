#include "host/campaign/planning/planned_lines.hpp"

#include <fmt/ranges.h>

#include "host/analysis/thermodynamics/evaluation/integral_method.hpp"
#include "host/analysis/thermodynamics/line_scale.hpp"
#include "host/analysis/thermodynamics/meson_gas.hpp"

namespace fugacity {

namespace {

bool measures_scale(const Settings& cold, LineScale scale) {
  if (scale == LineScale::t0 || scale == LineScale::w0) return cold.flow.time > 0;
  if (scale == LineScale::r0) return cold.wilson_loops.is_wanted;
  return cold.correlators.mesons && cold.correlators.mesons->known() == MesonAxis::t;
}

std::string source_of_scale(LineScale scale) {
  if (scale == LineScale::table) return "hot ensembles with a row in the table of " + setting_name("temperatures");
  return "cold ensembles that are measured with " + (scale == LineScale::t0 || scale == LineScale::w0
                                                         ? setting_name("flow")
                                                     : scale == LineScale::r0 ? setting_name("wilson-loops")
                                                                              : setting_name("mesons") + " t");
}

}  // namespace

std::vector<EnsembleResult> expected_results(std::span<const Settings> ensembles,
                                             const std::optional<std::filesystem::path>& temperatures) {
  const CouplingsTable own = temperatures ? CouplingsTable::read(*temperatures) : CouplingsTable();
  const CouplingsTable paper = CouplingsTable::of_paper();
  std::vector<EnsembleResult> results;
  bool is_table_used = false;
  for (const Settings& settings : ensembles) {
    EnsembleResult& result = results.emplace_back();
    result.parameters = settings.couplings();
    result.tabulated = own.find(result.parameters);
    is_table_used = is_table_used || result.tabulated;
    if (!result.tabulated) result.tabulated = paper.find(result.parameters);
    result.slopes.obstacle = obstacle_to_slopes(result.parameters);
    if (result.slopes.obstacle.empty() && result.parameters.quark.kappa > 0 && !settings.pressure.is_wanted)
      result.slopes.obstacle = "it is not measured with " + setting_name("pressure");
    if (result.slopes.obstacle.empty()) result.slopes.of_ln_z.values.resize(kPathCouplings);
  }
  if (temperatures && !is_table_used) {
    throw InputError(
        fmt::format("no row of the temperature table {} matches an ensemble of the run", temperatures->string()));
  }
  return results;
}

void check_planned_lines(std::span<const Settings> ensembles, std::span<const EnsembleResult> results,
                         const std::string& given_option, const ThermodynamicOptions& options) {
  Diagnostics notes;
  const std::vector<PairedLine> lines = pair_into_lines(results, notes);
  if (lines.empty()) {
    throw InputError(fmt::format("{} concerns the equation of state, but the ensembles form no line:\n  {}",
                                 setting_name(given_option),
                                 notes.empty() ? "none is hot" : fmt::format("{}", fmt::join(notes, "\n  "))));
  }
  check_against_lines(options, lines);
  const auto measures = [&](const EnsembleResult* cold, LineScale scale) {
    return measures_scale(ensembles[cold - results.data()], scale);
  };
  for (const PairedLine& line : lines) {
    const EnsembleResult* const first = line.pairs[0].cold;
    if (options.starts_from_hadron_gas && !(first->parameters.quark.kappa > 0 && measures(first, LineScale::mv)))
      refuse_hadron_gas(line);
    if (options.scale == LineScale::automatic) continue;
    const bool is_table = options.scale == LineScale::table;
    int count = 0;
    for (const auto& [hot, cold] : line.pairs)
      count += (is_table ? hot->tabulated.has_value() : measures(cold, options.scale)) ? 1 : 0;
    for (const EnsembleResult* const cold : line.further_cold)
      count += !is_table && measures(cold, options.scale) ? 1 : 0;
    if (count < TemperatureScale::kFewestNodes) {
      throw InputError(fmt::format("{} {} needs {} {}, but the line {} has {}", setting_name("line-scale"),
                                   name_of(options.scale), TemperatureScale::kFewestNodes,
                                   source_of_scale(options.scale), line.name, count));
    }
  }
}

}  // namespace fugacity
