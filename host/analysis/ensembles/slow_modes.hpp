// What the gauge observables of every trajectory tell about the errors of the measured configurations.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "host/analysis/ensembles/ensemble.hpp"
#include "host/statistics/sampling.hpp"

namespace fugacity {

/// By chain id. Entry n - 1 is the field after trajectory n, counted from the end of thermalisation.
using TrajectoryHistories = std::map<std::uint64_t, std::vector<GaugeObservables>>;

/// From the chain's first configuration on. Empty unless there is a history with that configuration's plaquette.
std::span<const GaugeObservables> history_of(std::span<const Measurement> chain, const TrajectoryHistories& histories);

struct SlowModes {
  int trajectories = 0;         ///< That were used.
  std::vector<SlowMode> modes;  ///< None without a history.
};

/// The plaquette, Re L and Im L, and the squares of the last two, which the second and fourth orders follow.
SlowModes slow_modes(const Ensemble& ensemble, const TrajectoryHistories& histories);

}  // namespace fugacity
