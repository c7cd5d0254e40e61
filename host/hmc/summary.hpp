// The averages of an ensemble's trajectories, and what is wrong with them.
#pragma once

#include <set>
#include <span>
#include <string>
#include <vector>

#include "host/diagnostics/diagnostics.hpp"
#include "host/hmc/chain.hpp"
#include "host/statistics/estimate.hpp"

namespace fugacity {

/// Averages over the trajectories after thermalisation. They mean nothing if there are none.
struct HmcSummary {
  int trajectories = 0;
  int steps = 0;  ///< The most steps that a chain uses.
  double acceptance = 0;
  double seconds_per_trajectory = 0;
  double solver_iterations_per_trajectory = 0;
  std::optional<double> reversibility_violation;  ///< The largest among the checked trajectories.
  Estimate plaquette;
  Estimate polyakov;  ///< The real part of the Polyakov loop.
  Estimate exp_minus_delta_h;
  Diagnostics warnings;
  /// ⟨tanh ΔH / (1 + exp ΔH)⟩, which vanishes in equilibrium if the motion is reversible and preserves areas.
  /// Unlike ⟨exp(-ΔH)⟩ it is bounded, so spikes do not spoil it.
  Estimate balance{};
  /// A recent trajectory with the most steps.
  TrajectoryRecord last{};
  std::set<std::string> asides{};  ///< For programs of version 0.2: the texts of the warnings with Severity::note.
  int spikes = 0;                  ///< Trajectories with a ΔH above 4.
  double largest_delta_h = 0;
  int fewest_steps = 0;  ///< The fewest steps that a chain uses.
  /// The plaquettes within the time slices and those that extend in time, for an anisotropic action.
  std::optional<Estimate> plaquette_space{}, plaquette_time{};
};

HmcSummary summarize(std::span<const ChainState> chains, const HmcSettings& settings);

}  // namespace fugacity
