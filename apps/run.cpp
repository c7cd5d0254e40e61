// `fugacity run`: from a run file to all results and their report.
#include "apps/options.hpp"
#include "host/output/jobs/job_output.hpp"
#include "host/provenance/invocation.hpp"
#include "host/settings/run_file.hpp"

namespace fugacity::apps {

Action define_run(CLI::App& command) {
  const auto file = std::make_shared<std::filesystem::path>();
  const auto job = std::make_shared<Job>();
  const auto verbosity = std::make_shared<Verbosity>();
  const auto figures = std::make_shared<FigureOptions>();
  command.add_option("RUN", *file, "Run file in TOML; flags override it")->required();
  add_options(command, options_of(*job, Scope::run) + options_of(*verbosity) + run_figure_options(*figures));
  return [=] {
    return stoppable([&] {
      const std::vector<Settings> ensembles = read_run_file(*file, job->flags);
      note_input("run file", *file);
      return run_and_report(ensembles, *job, *verbosity, *figures);
    });
  };
}

}  // namespace fugacity::apps
