// The report as a part of a command's output.
#pragma once

#include <filesystem>
#include <span>

#include "apps/analysis_options.hpp"
#include "host/campaign/ensemble_directory.hpp"

namespace fugacity::apps {

/// How `run` ends: analyses the ensembles with the default options, and writes their report into `root`/report.
Output analyze_and_report(const std::filesystem::path& root, std::span<const EnsembleDirectory> ensembles,
                          Verbosity verbosity);

}  // namespace fugacity::apps
