// `fugacity status`: how far the ensembles in a directory have come. It only reads, so the run may be going on.
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <memory>

#include "apps/hmc_output.hpp"
#include "apps/run_stages.hpp"
#include "host/analysis/windows/window_results.hpp"
#include "host/campaign/field_task.hpp"
#include "host/campaign/generation.hpp"
#include "host/campaign/stored_chains.hpp"
#include "host/io/hdf5/measurement_file.hpp"
#include "host/output/findings.hpp"
#include "host/output/formats/tables.hpp"
#include "host/output/summary.hpp"
#include "host/parallel/claims.hpp"
#include "host/parallel/progress.hpp"
#include "host/planning/scan_plan.hpp"
#include "host/planning/work_left.hpp"

namespace fugacity::apps {
namespace {

void add_warning(Output& output, const std::string& warning) {
  output.json["warnings"].push_back(warning);
  output.text += fmt::format("  warning: {}\n", warning);
}

void add_measurements(Output& output, const EnsembleDirectory& ensemble) {
  const std::vector<ChainState> chains = stored_chains(ensemble);
  std::int64_t measured = 0;
  for (int chain = 0; chain < std::ssize(chains); ++chain) {
    try {
      measured += std::ranges::count_if(tasks_for_chain(ensemble, chain, chains[chain]), &FieldTask::is_finished);
    } catch (const InputError& error) {
      add_warning(output, fmt::format("the measurements of chain {} are not counted: {}", chain, error.what()));
      output.exit_status = 1;
    }
  }
  const std::int64_t planned = ensemble.settings.planned_configurations();
  output.json["measured_configurations"] = measured;
  output.json["planned_configurations"] = planned;
  output.text += fmt::format("  {:<16}{} of {} configurations\n", "measured", measured, planned);
}

void add_damage(Output& output, const EnsembleDirectory& ensemble) {
  output.json["damaged_checkpoints"] = Json::array();
  for (const auto& [file, description, stops_chain] : damaged_checkpoints(ensemble)) {
    output.json["damaged_checkpoints"].push_back(file.string());
    add_warning(output, description);
    if (stops_chain) output.exit_status = 1;
  }
}

/// On one worker like those so far. Undefined before the first trajectory.
double seconds_of_work_left(const EnsembleDirectory& ensemble, const Json& state) {
  double seconds = 0;
  double timed = 0;
  double left = 0;
  for (const ChainState& chain : stored_chains(ensemble)) {
    for (const TrajectoryRecord& record : std::span(chain.history).subspan(chain.history.size() / 2)) {
      seconds += record.seconds;
      ++timed;
    }
    left += static_cast<double>(std::max<std::int64_t>(
        0, ensemble.settings.thermalize + ensemble.settings.trajectories.value_or(0) - std::ssize(chain.history)));
  }
  const double fields = state.value("planned_configurations", 0.0) - state.value("measured_configurations", 0.0);
  if (fields > 0) left += fields * trajectories_per_measurement(ensemble.settings);
  return left == 0 ? 0 : left * seconds / timed;
}

struct Totals {
  std::int64_t trajectories = 0, planned_trajectories = 0, measured = 0, planned_measurements = 0;

  void add(const Json& state, const Settings& settings) {
    trajectories +=
        state.at("trajectories").get<std::int64_t>() + state.at("thermalization_trajectories").get<std::int64_t>();
    planned_trajectories +=
        state.at("planned_trajectories").get<std::int64_t>() + std::int64_t{settings.chains} * settings.thermalize;
    measured += state.value("measured_configurations", std::int64_t{0});
    planned_measurements += state.value("planned_configurations", std::int64_t{0});
  }
};

/// The last line: the state of the whole, its totals, and the time left.
void add_totals(Output& output, const std::filesystem::path& directory, const Totals& totals) {
  const Json ensembles = output.json["ensembles"];
  const std::size_t waiting = output.json["waiting"].size();
  const auto any_is = [&](const char* state) {
    return std::ranges::any_of(ensembles, [&](const Json& own) { return own.at("state") == state; });
  };
  const std::string state = any_is("running") || is_claimed(directory) ? "running"
                            : any_is("stopped") || waiting > 0         ? "stopped"
                                                                       : "finished";
  double work = 0;
  double known = 0;
  for (const Json& own : ensembles) {
    if (std::isnan(own.at("seconds_left").get<double>())) continue;
    work += own.at("seconds_left").get<double>();
    ++known;
  }
  // Those that have not begun count like the others.
  work *= static_cast<double>(ensembles.size() + waiting) / known;
  const std::optional<double> announced = state == "running" ? seconds_left_in(directory) : std::nullopt;
  const double left = announced.value_or(work);
  output.json.update({{"state", state},
                      {"seconds_left", left},
                      {"trajectories", totals.trajectories},
                      {"planned_trajectories", totals.planned_trajectories},
                      {"measured_configurations", totals.measured},
                      {"planned_configurations", totals.planned_measurements}});
  std::string text = fmt::format("{} is {}: {} of {} trajectories", directory.string(), state, totals.trajectories,
                                 totals.planned_trajectories);
  if (totals.planned_measurements > 0)
    text += fmt::format(", {} of {} fields measured", totals.measured, totals.planned_measurements);
  if (left > 0) text += fmt::format("; about {} left{}", duration_text(left), announced ? "" : " for one worker");
  output.text += wrapped(text + (state == "stopped" ? ". The same command resumes." : "."));
}

/// A directory of `measure` does not know its plan.
Output measurement_status(const std::filesystem::path& directory) {
  const bool is_running = is_claimed(directory);
  const std::size_t measured =
      is_running ? measurements_below(directory).size() : find_measurement_files(directory).size();
  const std::optional<double> left = is_running ? seconds_left_in(directory) : std::nullopt;
  return {{{"ensembles", Json::array()},
           {"measured_configurations", measured},
           {"state", is_running ? "running" : "idle"},
           {"seconds_left", left.value_or(kUndefined)}},
          fmt::format("{}: {} measured configuration(s); {}{}\n", directory.string(), measured,
                      is_running ? "running" : "nothing is running",
                      left ? fmt::format(", about {} left", duration_text(*left)) : "")};
}

/// The targets that the ensembles of each `run` have not reached, by their directories.
std::map<std::filesystem::path, std::vector<std::string>> missed_targets(std::span<const EnsembleDirectory> ensembles) {
  std::map<std::filesystem::path, std::vector<Settings>> runs;
  for (const auto& [path, settings] : ensembles) {
    if (!settings.target_error) continue;
    const std::filesystem::path own = std::filesystem::canonical(path);
    Settings& named = runs[own.parent_path()].emplace_back(settings);
    named.name = own.filename();
    named.parts.get<WindowOptions>() = runs[own.parent_path()].front().parts.get<WindowOptions>();
  }
  std::map<std::filesystem::path, std::vector<std::string>> missed;
  for (const auto& [root, all] : runs) {
    for (const TargetState& state : StagedRun(root, all).target_states()) {
      if (!state.is_reached) missed[root / state.ensemble].push_back(state.text());
    }
  }
  return missed;
}

void add_waiting(std::span<const PlannedEnsemble> waiting, Output& output, Records& rows, Totals& totals) {
  output.json["waiting"] = Json::array();
  for (const auto& [path, trajectories, configurations] : waiting) {
    output.json["waiting"].push_back(path.string());
    totals.planned_trajectories += trajectories;
    totals.planned_measurements += configurations;
    rows.push_back({{"#", static_cast<int>(rows.size()) + 1},
                    {"ensemble", directory_name(path)},
                    {"state", "waiting"},
                    {"trajectories", fmt::format("0/{}", trajectories)},
                    {"measured", fmt::format("0/{}", configurations)},
                    {"acceptance", kUndefined}});
  }
}

Output status_output(const std::filesystem::path& directory, bool is_full) {
  const std::vector<EnsembleDirectory> ensembles = find_ensembles(directory);
  const std::vector<PlannedEnsemble> waiting = waiting_ensembles(directory);
  if (ensembles.empty() && waiting.empty()) return measurement_status(directory);
  std::optional<std::map<std::filesystem::path, std::vector<std::string>>> missed;
  Output output;
  output.json["ensembles"] = Json::array();
  Records rows;
  Findings findings;
  Totals totals;
  for (const EnsembleDirectory& ensemble : ensembles) {
    Output part = hmc_output(ensemble);
    // Only `run` names its ensembles, and only it measures.
    if (ensemble.settings.name) add_measurements(part, ensemble);
    add_damage(part, ensemble);
    double left = seconds_of_work_left(ensemble, part.json);
    if (left == 0 && ensemble.settings.target_error) {
      if (!missed) missed = missed_targets(ensembles);
      for (const std::string& text : (*missed)[std::filesystem::canonical(ensemble.path)]) {
        add_warning(part, text);
        left = kUndefined;
      }
    }
    const char* const state = left == 0 ? "finished" : is_claimed(ensemble.path) ? "running" : "stopped";
    part.json.update({{"state", state}, {"seconds_left", left}});
    Totals own;
    own.add(part.json, ensemble.settings);
    totals.add(part.json, ensemble.settings);
    const int number = static_cast<int>(rows.size()) + 1;
    const Json& acceptance = part.json.at("acceptance");
    rows.push_back(
        {{"#", number},
         {"ensemble", directory_name(ensemble.path)},
         {"state", state},
         {"trajectories", fmt::format("{}/{}", own.trajectories, own.planned_trajectories)},
         {"measured", ensemble.settings.name ? fmt::format("{}/{}", own.measured, own.planned_measurements) : "-"},
         {"acceptance", acceptance.is_null() ? kUndefined : acceptance.get<double>()}});
    for (const Json& warning : part.json.at("warnings")) findings.add(number, warning);
    output.exit_status = std::max(output.exit_status, part.exit_status);
    output.json["ensembles"].push_back(part.json);
    if (is_full) output.text += part.text + '\n';
  }
  add_waiting(waiting, output, rows, totals);
  output.text += terminal_table(rows) + '\n';
  for (const Finding& finding : findings.merged())
    output.text += wrapped(fmt::format("Warning, {}: {}.", rows_phrase(finding), finding.text));
  add_totals(output, directory, totals);
  return output;
}

}  // namespace

Job define_status(CLI::App& command) {
  const auto directory = std::make_shared<std::filesystem::path>();
  command.add_option("DIR", *directory, "The output directory of run, generate or measure")->required();
  const auto is_full = std::make_shared<bool>();
  command.add_flag("--full", *is_full, "Print the summary of each chain before the table");
  return [directory, is_full] { return status_output(*directory, *is_full); };
}

}  // namespace fugacity::apps
