// The output of `status`.
#include <fmt/format.h>

#include "host/campaign/stored_chains.hpp"
#include "host/output/findings.hpp"
#include "host/output/formats/tables.hpp"
#include "host/output/jobs/job_output.hpp"
#include "host/parallel/progress.hpp"

namespace fugacity {

namespace {

JsonAndText ensemble_output(const EnsembleStatus& own) {
  JsonAndText output = output_of(own.chains);
  output.json.update({{"damaged_checkpoints", own.damaged_checkpoints},
                      {"state", name_of(own.state)},
                      {"seconds_left", own.seconds_left}});
  if (!own.measured) return output;
  output.json.update({{"measured_configurations", own.measured->done},
                      {"planned_configurations", own.measured->planned},
                      {"deleted_fields", own.deleted_fields}});
  output.text +=
      fmt::format("  {:<16}{} of {} configurations{}\n", "measured", own.measured->done, own.measured->planned,
                  own.deleted_fields > 0 ? fmt::format("; {} field(s) are deleted", own.deleted_fields) : "");
  return output;
}

}  // namespace

JsonAndText output_of(const Status& whole, bool is_full) {
  JsonAndText output{{{"ensembles", Json::array()},
                      {"state", name_of(whole.state)},
                      {"seconds_left", whole.seconds_left},
                      {"measured_configurations", whole.measured.done}},
                     ""};
  const std::string left =
      whole.seconds_left > 0 ? fmt::format("about {} left", duration_text(whole.seconds_left)) : "";
  if (whole.ensembles.empty() && whole.waiting.empty()) {
    output.text = fmt::format("{}: {} measured configuration(s); {}{}\n", whole.directory.string(), whole.measured.done,
                              whole.state == RunState::running ? "running" : "nothing is running",
                              left.empty() ? "" : ", " + left);
    return output;
  }
  output.json.update({{"waiting", Json::array()},
                      {"trajectories", whole.trajectories.done},
                      {"planned_trajectories", whole.trajectories.planned},
                      {"planned_configurations", whole.measured.planned}});
  Records rows;
  const auto add_row = [&](const std::filesystem::path& path, std::string_view state, WorkCount trajectories,
                           std::optional<WorkCount> measured, double acceptance) {
    rows.push_back({{"#", static_cast<int>(rows.size()) + 1},
                    {"ensemble", directory_name(path)},
                    {"state", std::string(state)},
                    {"trajectories", fmt::format("{}/{}", trajectories.done, trajectories.planned)},
                    {"measured", measured ? fmt::format("{}/{}", measured->done, measured->planned) : "-"},
                    {"acceptance", acceptance}});
  };
  Findings findings;
  for (const EnsembleStatus& own : whole.ensembles) {
    const HmcSummary& summary = own.chains.summary;
    add_row(own.chains.ensemble.path, name_of(own.state), own.trajectories, own.measured,
            summary.trajectories > 0 && !own.chains.tuned.heat_bath ? summary.acceptance : kUndefined);
    findings.add(static_cast<int>(rows.size()), summary.warnings);
    const JsonAndText part = ensemble_output(own);
    output.json["ensembles"].push_back(part.json);
    if (is_full) output.text += part.text + '\n';
  }
  for (const auto& [path, trajectories, configurations] : whole.waiting) {
    output.json["waiting"].push_back(path.string());
    add_row(path, "waiting", {0, trajectories}, WorkCount{0, configurations}, kUndefined);
  }
  std::string last = fmt::format("{} is {}: {} of {} trajectories", whole.directory.string(), name_of(whole.state),
                                 whole.trajectories.done, whole.trajectories.planned);
  if (whole.measured.planned > 0)
    last += fmt::format(", {} of {} fields measured", whole.measured.done, whole.measured.planned);
  if (!left.empty()) last += "; " + left + (whole.is_announced ? "" : " for one worker");
  output.text += terminal_table(rows) + '\n' + findings.text() +
                 wrapped(last + (whole.state == RunState::stopped ? ". The same command resumes." : "."));
  return output;
}

}  // namespace fugacity
