// `fugacity status`: how far the ensembles in a directory have come. It only reads, so the run may be going on.
#include <fmt/format.h>

#include <algorithm>
#include <memory>

#include "apps/hmc_output.hpp"
#include "host/campaign/field_task.hpp"
#include "host/io/measurement_file.hpp"

namespace fugacity::apps {
namespace {

std::int64_t measured_configurations(const EnsembleDirectory& ensemble) {
  std::int64_t measured = 0;
  for (int chain = 0; chain < ensemble.settings.chains; ++chain) {
    const std::vector<FieldTask> tasks = tasks_for_chain(ensemble, chain, stored_chain(ensemble, chain));
    measured += std::count_if(tasks.begin(), tasks.end(), [](const FieldTask& task) { return task.is_finished(); });
  }
  return measured;
}

Output status_output(const std::filesystem::path& directory) {
  Output output;
  output.json["ensembles"] = Json::array();
  for (const EnsembleDirectory& ensemble : find_ensembles(directory)) {
    Output part = hmc_output(ensemble);
    // Only `run` names its ensembles, and only it measures.
    if (ensemble.settings.name) {
      const std::int64_t measured = measured_configurations(ensemble);
      part.json["measured_configurations"] = measured;
      part.json["planned_configurations"] = ensemble.settings.planned_configurations();
      part.text += fmt::format("  {:<16}{} of {} configurations\n", "measured", measured,
                               ensemble.settings.planned_configurations());
    }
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
