// How fast correlations decay, and what share of a cumulant a window then holds.
//
// Let the densities be independent sources, each spread out as exp(-x / ξ) along every axis. Two points then lie within
// w sites of each other along one axis with the probability 1 - 2 q^w / (1 + q), where q = exp(-1 / ξ). A set of k
// points is held together by k - 1 such links. This profile only weighs tails: a measured step sets the size of each.
#pragma once

#include <optional>
#include <span>

#include "host/analysis/windows/cumulants.hpp"
#include "host/analysis/windows/window_results.hpp"

namespace fugacity {

/// The share of a cumulant of this many densities that a window holds, at the correlation length `length`.
double share_in_window(const Extents& extents, double length, int factors, int window);

/// The fewest configurations and windows for a fit of the decay, which needs a covariance and three steps beyond the
/// first.
inline constexpr int kFewestForWindows = 20;
inline constexpr int kFewestWindows = 4;

/// The slowest of `known` and of the decays of these terms of two factors. Each is fitted to its steps from window to
/// window, and inner steps are dropped while the fit is poor. Empty if none shows a signal.
std::optional<Decay> fit_decay(const CumulantSamples& samples, std::span<const int> terms,
                               std::optional<Decay> known = {});

}  // namespace fugacity
