// `fugacity eos`: the whole equation of state from hot and cold ensembles.
#include "apps/options.hpp"
#include "host/output/jobs/eos_output.hpp"

namespace fugacity::apps {

Action define_eos(CLI::App& command) {
  const auto request = std::make_shared<EosRequest>();
  const auto verbosity = std::make_shared<Verbosity>();
  add_measurements(command, request->analysis.paths);
  add_options(command, options_of(*request) + options_of(*verbosity));
  return [=] {
    request->analysis.options.keeps_samples = verbosity->with_samples;
    const auto [json, text] = eos_output(*request, *verbosity);
    return Output{json, text};
  };
}

}  // namespace fugacity::apps
