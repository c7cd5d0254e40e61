// `fugacity analyze`: the equation of state from stored measurements.
#include <memory>

#include "apps/analysis_options.hpp"
#include "host/analysis/error_targets.hpp"

namespace fugacity::apps {

Job define_analyze(CLI::App& command) {
  const auto request = std::make_shared<AnalysisRequest>();
  request->add_to(command);
  const auto wanted = std::make_shared<std::optional<std::string>>();
  command.add_option("--target-error", *wanted, "Say how long these errors would take, such as c2=0.005,c4=0.02");
  return [request, wanted] {
    if (*wanted) request->options.targets = parse_error_targets(**wanted);
    return analysis_output(request->results());
  };
}

}  // namespace fugacity::apps
