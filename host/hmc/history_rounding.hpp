// Drops the digits of a history that lie far below its noise, since they are most of its bytes and do not compress.
#pragma once

#include <span>

#include "host/hmc/history.hpp"

namespace fugacity {

/// Rounds the Polyakov loop and its modes, the link trace, the seconds, and the rectangle unless it is in the action.
/// Each goes to a multiple of the largest power of two that is at most 1/64 of its median change in one trajectory. So
/// a mean moves by about 1/200 of its error or less.
void round_history(std::span<TrajectoryRecord> history, bool action_has_rectangles);

}  // namespace fugacity
