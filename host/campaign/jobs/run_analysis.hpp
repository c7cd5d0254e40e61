// The analysis with which a `run` ends, and the options that a run file gives it.
#pragma once

#include <span>

#include "host/campaign/jobs/analyze.hpp"
#include "host/settings/settings.hpp"

namespace fugacity {

/// The option of the analysis for a Parameter that is_for_analysis. It writes its text into `flags`.
Option analysis_flag(const std::string& name, Assignments& flags);

/// The request, still without paths, with the options in Settings::analysis. Throws InputError if they differ between
/// the ensembles, are out of range, or cannot work with what the ensembles are going to measure.
AnalysisRequest planned_analysis(std::span<const Settings> ensembles);

}  // namespace fugacity
