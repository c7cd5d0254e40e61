// Signs that a Markov chain was not in equilibrium.
#pragma once

#include <optional>
#include <span>

namespace fugacity {

/// Whether the first quarter of one chain's history lies far from its second half, whose error is not inflated by a
/// drift that has ended. False for a chain that is too short to tell.
bool drifts(std::span<const double> chain);

/// The shortest cut, in steps of a twentieth of the chain, that ends the drift. Empty if cutting half of the chain is
/// not enough.
std::optional<int> cut_that_ends_drift(std::span<const double> chain);

/// Whether the means of two chains lie far apart.
bool disagree(std::span<const double> one, std::span<const double> other);

}  // namespace fugacity
