// `fugacity report`: the results of `analyze` as an HTML page, with figures and CSV tables.
#include "apps/options.hpp"
#include "host/output/jobs/job_output.hpp"

namespace fugacity::apps {

Action define_report(CLI::App& command) {
  const auto request = std::make_shared<ReportRequest>();
  add_measurements(command, request->analysis.paths);
  add_options(command, options_of(*request));
  return [request] {
    const auto [json, text] = analyze_and_report(*request);
    return Output{json, text};
  };
}

}  // namespace fugacity::apps
