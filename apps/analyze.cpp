// `fugacity analyze`: all results from stored measurements.
#include "apps/options.hpp"
#include "host/output/jobs/job_output.hpp"

namespace fugacity::apps {

Action define_analyze(CLI::App& command) {
  const auto request = std::make_shared<AnalysisRequest>();
  const auto verbosity = std::make_shared<Verbosity>();
  add_measurements(command, request->paths);
  add_options(command, options_of(*request) + options_of(*verbosity));
  return [=] {
    request->options.keeps_samples = verbosity->with_samples;
    const auto [json, text] = analysis_output(analyze(*request), *verbosity);
    return Output{json, text};
  };
}

}  // namespace fugacity::apps
