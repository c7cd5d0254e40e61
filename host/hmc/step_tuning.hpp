// Chooses the number of integration steps from the energy violations seen so far.
#pragma once

#include <span>

#include "host/hmc/history.hpp"

namespace fugacity {

/// A first guess. At fixed acceptance, the steps of a scheme of order p grow as the volume to the power 1 / (2p).
int initial_steps(const Extents& extents, double length, int order);

/// The step count that comes closest to the target, judged by the later half of `history`, which is not empty.
int tuned_steps(std::span<const TrajectoryRecord> history, int order, double target_acceptance);

}  // namespace fugacity
