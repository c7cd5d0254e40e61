// `fugacity analyze`: the equation of state from stored measurements.
#include <memory>

#include "apps/analysis_options.hpp"
#include "apps/analysis_output.hpp"

namespace fugacity::apps {

Job define_analyze(CLI::App& command) {
  const auto request = std::make_shared<AnalysisRequest>();
  request->add_to(command);
  return [request] { return analysis_output(request->results()); };
}

}  // namespace fugacity::apps
