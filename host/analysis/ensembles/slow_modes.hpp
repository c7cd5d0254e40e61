// What the gauge observables of every trajectory tell about the errors of the measured configurations.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "host/analysis/ensembles/ensemble.hpp"
#include "host/model/forks.hpp"
#include "host/model/line_modes.hpp"
#include "host/provenance/recipe.hpp"
#include "host/statistics/sampling.hpp"

namespace fugacity {

/// The gauge observables of every trajectory, by chain id. Entry n - 1 is the field after trajectory n, counted from
/// the end of thermalisation.
using TrajectoryHistories = std::map<std::uint64_t, std::vector<GaugeObservables>>;

/// What else a checkpoint tells of a chain.
struct ChainBackground {
  std::vector<LineModes> line_modes;  ///< The Polyakov lines' modes, numbered as in TrajectoryHistories.
  int thermalize = 0;
  ChainOrigin origin;
  Diagnostics doubts;
  std::optional<ChainRecipe> recipe{};
};
/// By chain id.
using ChainBackgrounds = std::map<std::uint64_t, ChainBackground>;

/// The gauge observables of every trajectory from the chain's first configuration on. Empty unless there is a history
/// with that configuration's plaquette.
std::span<const GaugeObservables> history_of(std::span<const Measurement> chain, const TrajectoryHistories& histories);

struct SlowModes {
  int trajectories = 0;         ///< How many trajectories the modes come from.
  std::vector<SlowMode> modes;  ///< None without a history.
};

/// The slow modes: the plaquette, Re L and Im L of the Polyakov loop, and the squares of the last two, which the second
/// and fourth orders follow.
SlowModes slow_modes(const Ensemble& ensemble, const TrajectoryHistories& histories);
/// The same slow modes, with the variance and τ_int of Re L no lower than its spatial modes allow.
SlowModes slow_modes(const Ensemble& ensemble, const TrajectoryHistories& histories,
                     const ChainBackgrounds& backgrounds);

/// Whether chains with a common start were measured before they had forgotten it. `tau` is τ_int in configurations.
ForkDoubt doubt_about_forks(const Ensemble& ensemble, const ChainBackgrounds& backgrounds, double tau);

}  // namespace fugacity
