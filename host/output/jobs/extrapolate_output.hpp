// `extrapolate` with its output. The command line and Python give the same.
#pragma once

#include "host/campaign/jobs/extrapolate.hpp"
#include "host/output/figures/figure_options.hpp"
#include "host/output/formats/record_output.hpp"

namespace fugacity {

struct ExtrapolateCommand {
  ExtrapolationRequest request{};
  std::optional<std::filesystem::path> output{};  ///< A directory for a page with figures and tables.
  bool is_full = false;
  FigureOptions figures{};
};

/// The options of the command. They write into `command`, which must outlive them.
Options options_of(ExtrapolateCommand& command);

JsonAndText extrapolate_and_report(const ExtrapolateCommand& command);

}  // namespace fugacity
