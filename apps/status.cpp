// `fugacity status`: how far the ensembles in a directory have come. It only reads, so the run may be going on.
#include <fmt/format.h>

#include <algorithm>
#include <memory>

#include "apps/hmc_output.hpp"
#include "host/campaign/field_task.hpp"
#include "host/campaign/generation.hpp"
#include "host/io/hdf5/measurement_file.hpp"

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

Output status_output(const std::filesystem::path& directory) {
  Output output;
  output.json["ensembles"] = Json::array();
  for (const EnsembleDirectory& ensemble : find_ensembles(directory)) {
    Output part = hmc_output(ensemble);
    // Only `run` names its ensembles, and only it measures.
    if (ensemble.settings.name) add_measurements(part, ensemble);
    add_damage(part, ensemble);
    output.exit_status = std::max(output.exit_status, part.exit_status);
    output.json["ensembles"].push_back(part.json);
    output.text += part.text;
  }
  if (output.text.empty()) {
    const std::size_t measured = find_measurement_files(directory).size();
    output.json["measured_configurations"] = measured;
    output.text = fmt::format("{}: {} measured configuration(s)\n", directory.string(), measured);
  }
  return output;
}

}  // namespace

Job define_status(CLI::App& command) {
  const auto directory = std::make_shared<std::filesystem::path>();
  command.add_option("DIR", *directory, "The output directory of run, generate or measure")->required();
  return [directory] { return status_output(*directory); };
}

}  // namespace fugacity::apps
