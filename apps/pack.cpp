// `fugacity pack`: measurements and their chains' histories in one file.
#include <fmt/format.h>

#include "apps/options.hpp"
#include "host/campaign/pack.hpp"
#include "host/campaign/provenance/job_provenance.hpp"
#include "host/output/provenance/provenance_output.hpp"

namespace fugacity::apps {

Action define_pack(CLI::App& command) {
  struct Arguments {
    std::vector<std::filesystem::path> inputs;
    std::filesystem::path output;
    bool force = false;
    PackOptions options;
  };
  const auto arguments = std::make_shared<Arguments>();
  add_measurements(command, arguments->inputs);
  command.add_option("-o,--output", arguments->output, "The new file, FILE.h5")->required();
  command.add_flag("--force", arguments->force, "Replace that file if it exists");
  command.add_flag("--densities", arguments->options.keeps_densities,
                   "Keep the densities at every site, which no analysis needs");
  command.add_flag(
      "--round-histories", arguments->options.rounds_histories,
      "Save space by rounding the histories far below their noise; results change by a small part of their errors");
  return [arguments] {
    const auto& [inputs, output, force, options] = *arguments;
    if (is_directory(output)) throw InputError(fmt::format("{} is a directory; name the new file", output.string()));
    if (exists(output) && !force)
      throw InputError(fmt::format("{} exists already; --force replaces it", output.string()));
    // The new pack may replace one of its inputs.
    const Provenance provenance = stored_provenance(inputs);
    const auto [measurements, chains, trajectories] = write_pack(inputs, output, options);
    Output result{
        {{"file", output.string()}, {"measurements", measurements}, {"chains", chains}, {"trajectories", trajectories}},
        fmt::format("{}: {} measurement(s), and {} trajectories of {} chain(s)\n", output.string(), measurements,
                    trajectories, chains)};
    add_provenance(result.json, provenance);
    return result;
  };
}

}  // namespace fugacity::apps
