// `fugacity measure`: the observables of gauge files.
#include "apps/options.hpp"
#include "host/output/jobs/job_output.hpp"

namespace fugacity::apps {

Action define_measure(CLI::App& command) {
  const auto request = std::make_shared<MeasureRequest>();
  const auto job = std::make_shared<Job>();
  command.add_option("FILE", request->inputs, "Gauge files, or directories that are searched for them")->required();
  add_options(command, options_of(*job, Scope::measure) + options_of(request->survey, *job));
  request->before_work = announce_survey;
  return [=] { return stoppable([&] { return measure_output(*request, with_assignments({}, job->flags), *job); }); };
}

}  // namespace fugacity::apps
