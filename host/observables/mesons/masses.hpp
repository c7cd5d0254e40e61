// Fits of the meson correlators.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "host/analysis/ensembles/ensemble.hpp"
#include "host/analysis/meson_results.hpp"
#include "host/statistics/sampling.hpp"

namespace fugacity {

/// Empty if no configuration has mesons. `sampling` covers all configurations. The default range is from a third of the
/// extent to its half.
std::optional<MesonMasses> meson_masses(const Ensemble& ensemble, const Sampling& sampling,
                                        std::optional<MesonRange> range);

}  // namespace fugacity
