// `fugacity extrapolate`: from the scans of several lattices to infinite volume and to the continuum.
#include "apps/options.hpp"
#include "host/output/jobs/extrapolate_output.hpp"

namespace fugacity::apps {

Action define_extrapolate(CLI::App& command) {
  const auto job = std::make_shared<ExtrapolateCommand>();
  command.add_option("DIR", job->request.analysis.paths,
                     "Measurements, directories that hold them, or tables of results");
  add_options(command, options_of(*job));
  return [job] {
    const auto [json, text] = extrapolate_and_report(*job);
    return Output{json, text};
  };
}

}  // namespace fugacity::apps
