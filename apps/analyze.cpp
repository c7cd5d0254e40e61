// `fugacity analyze`: Taylor coefficients from stored measurements.
#include <memory>

#include "apps/analysis_output.hpp"
#include "apps/command.hpp"

namespace fugacity::apps {

Job define_analyze(CLI::App& command) {
  struct Arguments {
    std::vector<std::filesystem::path> paths;
    AnalysisOptions options;
  };
  const auto arguments = std::make_shared<Arguments>();
  command.add_option("DIR", arguments->paths, "Measurement files, or directories that are searched for them")
      ->required();
  command.add_option("--order", arguments->options.order,
                     "Give this order, from 2 to 8, or fail (default: as high as the data allow)");
  command.add_option("--bin-size", arguments->options.bin_size,
                     "Configurations per jackknife bin (default: from the autocorrelation time)");
  command.add_option("--skip", arguments->options.skip, "Configurations to leave out at the start of each chain")
      ->capture_default_str();
  return [arguments] { return analyze_directories(arguments->paths, arguments->options); };
}

}  // namespace fugacity::apps
