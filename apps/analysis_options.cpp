#include "apps/analysis_options.hpp"

#include <fmt/format.h>

#include "host/campaign/stored_histories.hpp"
#include "host/io/file_listing.hpp"
#include "host/io/hdf5/measurement_file.hpp"

namespace fugacity::apps {
namespace {

bool holds_measurement_files(const std::filesystem::path& directory) {
  return std::ranges::any_of(list_files(directory),
                             [](const auto& file) { return file.native().ends_with(kMeasurementSuffix); });
}

}  // namespace

void AnalysisRequest::add_sampling_options(CLI::App& command) {
  command.add_option("--bin-size", options.bin_size,
                     "Errors from the plain jackknife, with this many configurations per bin (default: errors that "
                     "also hold on short chains)");
  command.add_flag("!--no-bias-correction", options.bias_correction,
                   "Leave the bias of order 1/configurations in the values");
  command.add_option("--skip", options.skip, "Configurations to leave out at the start of each chain")
      ->capture_default_str();
  command.add_option("--meson-range", options.meson_range,
                     "The first and last distance of the meson fits (default: a third and a half of the extent)");
}

void AnalysisRequest::add_to(CLI::App& command) {
  command.add_option("DIR", paths, "Measurement files, or directories that are searched for them")->required();
  command.add_option("--order", options.order,
                     "Give this order, from 2 to 8, or fail (default: as high as the data allow)");
  add_sampling_options(command);
  command.add_flag("!--no-control-variates", options.control_variates,
                   "Take the coefficients from the measured configurations alone");
  command.add_option("--mu", options.mus, "Values of mu_q/T for the equation of state, with commas between")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->capture_default_str();
  command.add_option("--phase-fit", phase_fit, "How the Gaussian method fits exp(x1 + x2 F) to theta^2")
      ->check(CLI::IsMember({"moments", "paper"}))
      ->capture_default_str();
  command.add_option("--temperatures", temperatures,
                     "CSV table with the columns beta and t_over_tpc (default: the paper's ensembles)");
  for (int order = 0; order < 3; ++order) {
    const auto& [first, last] = kScreeningRanges[order];
    command.add_option(
        fmt::format("--range{}", order), options.screening_ranges[order],
        fmt::format("The first and last rT of the screening fits of order {} (default: {} {})", order, first, last));
  }
}

std::vector<EnsembleResult> AnalysisRequest::results() const {
  AnalysisOptions chosen = options;
  chosen.check();
  std::ranges::sort(chosen.mus);
  chosen.mus.erase(std::unique(chosen.mus.begin(), chosen.mus.end()), chosen.mus.end());
  chosen.phase_ansatz = phase_fit == "paper" ? PhaseAnsatz::paper : PhaseAnsatz::moments;
  if (temperatures) chosen.temperatures = CouplingsTable::read(*temperatures);

  HistorySearch search;
  std::vector<Measurement> measurements;
  for (const auto& path : paths) {
    // A directory of fields may be given for the histories of its chains alone.
    if (paths.size() > 1 && is_input_directory(path) && !holds_measurement_files(path) && search.add_directory(path))
      continue;
    for (const auto& file : find_measurement_files(path))
      search.add_measurement(file, measurements.emplace_back(read_measurement(file)));
  }
  search.fill(chosen);
  return analyze(std::move(measurements), chosen);
}

}  // namespace fugacity::apps
