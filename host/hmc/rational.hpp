// Chooses the rational functions of single flavours from the spectrum that a chain has met, and watches their range.
#pragma once

#include <optional>
#include <span>

#include "host/hmc/chain.hpp"

namespace fugacity {

/// The largest ratio of the ends of a range.
inline constexpr double kWidestRange = 1e6;

struct RationalPlan {
  RationalFunction in_action;
  RationalFunction in_force;

  /// Throws ComputationError unless the action's function covers the spectrum.
  void require_range(const SpectralRange& spectrum) const;
};

/// The rational functions for the trajectory that follows `history`, with its tuned settings. Empty without a single
/// flavour. They no longer change after the thermalisation and the first trajectory.
std::optional<RationalPlan> rational_plan(const HmcSettings& tuned, const Extents& extents,
                                          std::span<const TrajectoryRecord> history);

}  // namespace fugacity
