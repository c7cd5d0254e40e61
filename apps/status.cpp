// `fugacity status`: how far the ensembles in a directory have come.
#include "apps/command.hpp"
#include "host/output/jobs/job_output.hpp"

namespace fugacity::apps {

Action define_status(CLI::App& command) {
  const auto directory = std::make_shared<std::filesystem::path>();
  const auto is_full = std::make_shared<bool>();
  command.add_option("DIR", *directory, "The output directory of run, generate or measure")->required();
  command.add_flag("--full", *is_full, "Print the summary of each chain before the table");
  return [=] {
    const Status whole = status_of(*directory);
    const auto [json, text] = output_of(whole, *is_full);
    return Output{json, text, whole.is_blocked ? 1 : 0};
  };
}

}  // namespace fugacity::apps
