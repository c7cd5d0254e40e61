// Chooses how to integrate the next trajectory from the energy violations seen so far. Nothing here depends on a
// clock, so a chain makes the same choices on every machine. docs/generating.md gives the reasons for the figures.
#pragma once

#include <span>

#include "host/hmc/chain.hpp"

namespace fugacity {

/// A tuned chain may take two neighbouring counts of steps in turn. Their pattern repeats after so many trajectories.
inline constexpr int kStepPeriod = 8;

/// A first guess of the steps. At fixed acceptance, those of a scheme of order p grow as V^(1 / 2p).
int initial_steps(const Extents& extents, double length, int order);

/// The fewest steps that reach the target, judged by the later half of `history`, which is not empty.
int tuned_steps(std::span<const TrajectoryRecord> history, int order, double target_acceptance);

/// The settings with which the trajectory of this record was run.
HmcSettings recorded_settings(HmcSettings settings, const Extents& extents, const TrajectoryRecord& record);

/// The settings for the trajectory that follows `history`, with the steps and every automatic choice filled in.
/// After the thermalisation they only repeat.
HmcSettings tuned_settings(HmcSettings settings, const Extents& extents, std::span<const TrajectoryRecord> history);

}  // namespace fugacity
