// How fast correlations decay, and what share of a cumulant a window then holds.
//
// Let the densities be independent sources, each spread out as exp(-x / ξ) along every axis. Two points then lie within
// w sites of each other along one axis with the probability 1 - 2 q^w / (1 + q), where q = exp(-1 / ξ). A set of k
// points is held together by k - 1 such links. This profile only weighs tails: a measured step sets the size of each.
#pragma once

#include <optional>
#include <span>

#include "host/analysis/windows/cumulants.hpp"

namespace fugacity {

/// The share of a cumulant of this many densities that a window holds, at the correlation length `length`.
double share_in_window(const Extents& extents, double length, int factors, int window);

struct Decay {
  double length = 0;   ///< ξ in lattice spacings.
  double longest = 0;  ///< Its upper bound, at one standard deviation.
};

/// The slower of the decays of the variances of d_1 and d_2, which are the most precise cumulants. It is fitted to
/// their steps from window to window, and inner steps are dropped while the fit is poor. Empty if neither shows a
/// signal. `samples` is the number of configurations that have boxes.
std::optional<Decay> fit_decay(const WindowCumulants& cumulants, std::span<const CumulantTable> effects,
                               std::span<const int> chain_lengths, int samples);

}  // namespace fugacity
