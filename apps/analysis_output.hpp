// The results of an analysis as JSON and as text, for `analyze` and `run`.
#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "apps/command.hpp"
#include "host/analysis/analysis.hpp"

namespace fugacity::apps {

/// {"value": v, "error": e}, where e is null if it is unknown.
Json estimate_json(const Estimate& estimate);
/// Such as "1.2346 +- 0.0057": two digits of the error, or the value alone.
std::string estimate_text(const Estimate& estimate);

Output analysis_output(std::span<const EnsembleResult> results);

/// Reads and analyses the measurement files in or below `paths`.
Output analyze_directories(const std::vector<std::filesystem::path>& paths, const AnalysisOptions& options);

}  // namespace fugacity::apps
