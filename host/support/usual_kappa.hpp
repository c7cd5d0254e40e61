// The range outside which a hopping parameter K is probably a typing error.
#pragma once

namespace fugacity {

/// K_c at infinite coupling, which it never exceeds.
inline constexpr double kLargestKappa = 0.25;
/// Below this K the quarks are far heavier than the cutoff.
inline constexpr double kSmallestUsualKappa = 0.08;

}  // namespace fugacity
