#include "host/output/jobs/extrapolate_output.hpp"

#include <fmt/format.h>

#include "host/output/jobs/job_output.hpp"
#include "host/output/limits/limit_output.hpp"
#include "host/output/provenance/provenance_output.hpp"
#include "host/output/report/report_directory.hpp"

namespace fugacity {

Options options_of(ExtrapolateCommand& command) {
  return options_of(command.request) +
         Options{option_for("output", "Directory for index.html, figures/ and tables/", command.output),
                 option_for("full", "Print all quantities, and the fit of every form", command.is_full)} +
         options_of(command.figures);
}

JsonAndText extrapolate_and_report(const ExtrapolateCommand& command) {
  const FigureOptions& figures = command.figures;
  figures.check();
  const bool has_page = command.output || figures.only_lists;
  if (!has_page && figures != FigureOptions{})
    throw InputError(fmt::format("the options for figures need {}", setting_name("output")));
  // A directory that cannot take the page is refused before the work.
  if (command.output && !figures.only_lists && exists(*command.output)) const ReportDirectory trial(*command.output);
  Provenance provenance;
  const Extrapolation extrapolation = extrapolate(command.request, provenance);
  JsonAndText output = output_of(extrapolation, command.is_full);
  add_provenance(output.json, provenance);
  if (!has_page) return output;
  const auto fill = [&](Page& page) {
    write_limits(page, extrapolation);
    write_provenance(page, provenance);
  };
  add_report(output, publish_page(command.output.value_or(""), "Infinite volume and the continuum", figures, fill));
  return output;
}

}  // namespace fugacity
