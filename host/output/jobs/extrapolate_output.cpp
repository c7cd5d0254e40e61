#include "host/output/jobs/extrapolate_output.hpp"

#include "host/output/jobs/job_output.hpp"
#include "host/output/limits/limit_output.hpp"
#include "host/output/provenance/provenance_output.hpp"
#include "host/output/report/report_directory.hpp"

namespace fugacity {

Options options_of(ExtrapolateCommand& command) {
  return options_of(command.request) +
         Options{option_for("output", "Directory for index.html, figures/ and tables/", command.output),
                 option_for("full", "Print all quantities, and the fit of every form", command.is_full)};
}

JsonAndText extrapolate_and_report(const ExtrapolateCommand& command) {
  // A directory that cannot take the page is refused before the work.
  if (command.output && exists(*command.output)) const ReportDirectory trial(*command.output);
  Provenance provenance;
  const Extrapolation extrapolation = extrapolate(command.request, provenance);
  JsonAndText output = output_of(extrapolation, command.is_full);
  add_provenance(output.json, provenance);
  if (!command.output) return output;
  const ReportDirectory directory(*command.output);
  Page page(directory.draft(), "Infinite volume and the continuum");
  write_limits(page, extrapolation);
  write_provenance(page, provenance);
  add_report(output, directory.publish(page.finish()));
  return output;
}

}  // namespace fugacity
