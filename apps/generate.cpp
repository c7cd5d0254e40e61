// `fugacity generate`: gauge fields by hybrid Monte Carlo.
#include "apps/options.hpp"
#include "host/output/jobs/job_output.hpp"

namespace fugacity::apps {

Action define_generate(CLI::App& command) {
  const auto job = std::make_shared<Job>();
  add_options(command, options_of(*job, Scope::generate));
  return [job] { return stoppable([&] { return output_of(generate(with_assignments({}, job->flags), *job)); }); };
}

}  // namespace fugacity::apps
