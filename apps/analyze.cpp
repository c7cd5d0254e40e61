// `fugacity analyze`: the equation of state from stored measurements.
#include <memory>

#include <fmt/format.h>
#include "apps/analysis_options.hpp"
#include "host/analysis/error_targets.hpp"
#include "host/observables/traces/coefficient_output.hpp"

namespace fugacity::apps {

Job define_analyze(CLI::App& command) {
  const auto request = std::make_shared<AnalysisRequest>();
  request->add_to(command);
  const auto wanted = std::make_shared<std::optional<std::string>>();
  command.add_option("--target-error", *wanted, "Say how long these errors would take, such as c2=0.005,c4=0.02");
  const auto verbosity = std::make_shared<Verbosity>();
  verbosity->add_to(command);
  return [request, wanted, verbosity] {
    request->options.keeps_samples = verbosity->with_samples;
    if (*wanted) request->options.targets = parse_error_targets(**wanted);
    const std::vector<EnsembleResult> results = request->results();
    Output output = analysis_output(results, *verbosity);
    std::string waiting;
    for (std::size_t i = 0; *wanted && !verbosity->is_full && i < results.size(); ++i)
      waiting += fmt::format("Row {}:{}", i + 1, waiting_text(results[i]));
    output.text = (waiting.empty() ? "" : waiting + '\n') + output.text;
    return output;
  };
}

}  // namespace fugacity::apps
