// The results of an analysis as JSON and as text, for `analyze`, `report` and `run`.
#pragma once

#include <span>

#include "apps/record_output.hpp"
#include "host/analysis/error_targets.hpp"

namespace fugacity::apps {

Output analysis_output(std::span<const EnsembleResult> results, std::span<const ErrorTarget> targets = {});

}  // namespace fugacity::apps
