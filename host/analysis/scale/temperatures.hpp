// The temperatures of hot ensembles, by the cold ones beside them.
#pragma once

#include <span>

#include "host/analysis/results.hpp"

namespace fugacity {

/// Fills EnsembleResult::temperatures of the hot ensembles among the results of `analyze`.
void add_temperatures(std::span<EnsembleResult> results, const TemperatureOptions& options);

}  // namespace fugacity
