// The results of an analysis as JSON and as text, for `analyze`, `report` and `run`.
#pragma once

#include <span>

#include "apps/command.hpp"
#include "host/analysis/analysis.hpp"

namespace fugacity::apps {

/// {"value": v, "error": e}, where e is null if it is unknown.
Json estimate_json(const Estimate& estimate);

Output analysis_output(std::span<const EnsembleResult> results);

}  // namespace fugacity::apps
