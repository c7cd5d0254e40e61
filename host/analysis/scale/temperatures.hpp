// The temperatures of hot ensembles, by the cold ones beside them.
#pragma once

#include <span>

#include "host/analysis/results.hpp"

namespace fugacity {

inline constexpr double kMevTimesFm = 197.3269804;

/// √t_0 from the options, or else the customary one for these flavours.
double root_t0_in_fm(const Couplings& couplings, const TemperatureOptions& options);

/// Fills EnsembleResult::temperatures of the hot ensembles among the results of `analyze`.
void add_temperatures(std::span<EnsembleResult> results, const TemperatureOptions& options);

}  // namespace fugacity
