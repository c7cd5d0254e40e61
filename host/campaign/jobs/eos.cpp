#include "host/campaign/jobs/eos.hpp"

#include <fmt/ranges.h>

#include <algorithm>

#include "host/analysis/provenance/analysis_provenance.hpp"
#include "host/campaign/stored_histories.hpp"

namespace fugacity {

namespace {

/// The one ensemble among `results` that this path holds.
const EnsembleResult& ensemble_in(const std::filesystem::path& path, std::span<const EnsembleResult> results) {
  const std::vector<Measurement> own = HistorySearch().read_with_quenched_chains({&path, 1});
  std::vector<const EnsembleResult*> found;
  for (const EnsembleResult& result : results) {
    const auto is_of_result = [&](const Measurement& m) { return same_ensemble(m.couplings(), result.parameters); };
    if (!result.is_supplement && std::ranges::any_of(own, is_of_result)) found.push_back(&result);
  }
  if (found.size() != 1) {
    throw InputError(fmt::format("{} takes one ensemble from each directory, in their order, but {} has {}",
                                 setting_name("path"), path.string(), found.size()));
  }
  return *found.front();
}

StateTable table_of(const EosRequest& request, const Analysis& analysis) {
  Diagnostics known;
  const std::vector<PairedLine> lines = pair_into_lines(analysis.ensembles, known);
  const int number = request.table_line.value_or(lines.size() == 1 ? 1 : 0);
  if (number < 1 || number > std::ssize(lines)) {
    std::vector<std::string> choices;
    for (const PairedLine& line : lines) choices.push_back(fmt::format("{} for {}", choices.size() + 1, line.name));
    throw InputError(
        fmt::format("a table holds one line; {} takes {}", setting_name("table-line"), fmt::join(choices, "; ")));
  }
  StateTable table = state_table(lines[number - 1], request.analysis.thermodynamic_options(), request.grid);
  table.notes.add(analysis.thermodynamics.lines[number - 1].notes);
  return table;
}

/// Warns of the options among `own` that the user has given.
void question_idle_options(const Options& own, const AnalysisRequest& request, const std::string& reason) {
  for (const Option& option : own)
    warn(remark_if(request.given.contains(option.name), Code::idle_option, setting_name(option.name), reason));
}

Options grid_options(EosRequest& request) {
  return {
      option_for("table-line", "The number of the table's line, if there are several", request.table_line),
      option_for("table-temperatures",
                 "The table's T as FIRST:LAST:STEP, in MeV or else in T_pc (default: the whole line)",
                 request.grid.temperatures),
      option_for("table-mu",
                 "The table's mu_B as FIRST:LAST:STEP, in the same unit (default: up to twice the lowest T)",
                 request.grid.mus),
      option_for("table-neutral", "Make the table at n_S = 0, in place of mu_Q = mu_S = 0", request.grid.is_neutral)};
}

}  // namespace

Options options_of(EosRequest& request) {
  const Options own =
      Options{
          option_for("path", "Give ln Z per site along the path through the directories, in their order",
                     request.is_path),
          option_for("table", "Write the equation of state on a grid in T and mu_B into this file", request.table)} +
      grid_options(request);
  return request.analysis.noting_given(own + options_of(request.analysis.thermodynamics)) +
         options_of(request.analysis);
}

EosResult equation_of_state(const EosRequest& request) {
  EosRequest unused;
  if (!request.table)
    question_idle_options(grid_options(unused), request.analysis, "there is no " + setting_name("table"));
  EosResult result{analyze(request.analysis)};
  const auto& [lines, notes] = result.analysis.thermodynamics;
  if (lines.empty()) {
    throw InputError(notes.empty() ? "there is no hot ensemble, whose N_t is below each spatial extent"
                                   : fmt::format("the ensembles form no line:\n  {}", fmt::join(notes, "\n  ")));
  }
  for (const ThermodynamicLine& line : lines) {
    const Diagnostic* const missing = line.notes.find(Code::no_temperatures);
    if (missing != nullptr && request.analysis.thermodynamics.scale != LineScale::automatic)
      throw InputError(missing->at(line.name).text());
  }
  Diagnostics known;
  for (const PairedLine& line : pair_into_lines(result.analysis.ensembles, known)) {
    if (request.analysis.thermodynamics.starts_from_hadron_gas && !MesonGas::of(line.pairs[0])) refuse_hadron_gas(line);
  }
  if (request.table) result.table = table_of(request, result.analysis);
  return result;
}

LnZAlongPath ln_z_along(const EosRequest& request) {
  Provenance unused;
  return ln_z_along(request, unused);
}

LnZAlongPath ln_z_along(const EosRequest& request, Provenance& provenance) {
  if (request.table) throw InputError(fmt::format("{} gives no {}", setting_name("path"), setting_name("table")));
  EosRequest unused;
  question_idle_options(grid_options(unused) + options_of(unused.analysis.thermodynamics), request.analysis,
                        "a path has no temperatures");
  // A directory that the path visits again is read once.
  AnalysisRequest once = request.analysis;
  std::set<std::filesystem::path> seen;
  std::erase_if(once.paths, [&](const auto& path) { return !seen.insert(weakly_canonical(path / "")).second; });
  Inputs inputs;
  const std::vector<EnsembleResult> results = analyze_ensembles(once, inputs);
  provenance = provenance_of(results, inputs);
  provenance.keep_only({Method::determinant_slopes});
  provenance.methods = {Method::path_integral};
  std::vector<const EnsembleResult*> path;
  for (const std::filesystem::path& directory : request.analysis.paths)
    path.push_back(&ensemble_in(directory, results));
  LnZAlongPath found = ln_z_along(path);
  for (const EnsembleResult& result : results) {
    const Diagnostics warnings = result.notes.of_severity(Severity::warning);
    for (const Diagnostic& warning : warnings.all()) found.notes.add(warning.at(result.parameters.to_string()));
  }
  return found;
}

}  // namespace fugacity
