// The histories as version 0.1 gave them.
#pragma once

#include "host/analysis/taylor/trace_histories.hpp"

namespace fugacity {

/// gauge_histories, and then coefficient_histories.
std::vector<History> ensemble_histories(const Ensemble& ensemble, std::span<const Series> weights,
                                        std::span<const Coefficient> coefficients);

}  // namespace fugacity
