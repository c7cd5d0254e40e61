// The lowest non-zero spatial momenta of Re L(x).
//
// Re L(x) is positively correlated in space, so none of them is larger or slower than its spatial mean. They have six
// times the samples of that mean and the expectation 0, so a short chain shows their slow tail and misses the mean's.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "cuda/api/extents.hpp"
#include "host/statistics/autocorrelation.hpp"

namespace fugacity {

/// The spatial means of Re L(x) times cos and sin of 2π x_k / N_k, for k = x, y, z. All are 0 where they are unknown.
using LineModes = std::array<double, 6>;

/// From the answer to PolyakovFieldQuery.
LineModes lowest_line_modes(const Extents& extents, std::span<const double> loops);

/// Lower bounds for the mean Re L of one trajectory.
struct LoopBound {
  double variance = 0;
  Autocorrelation autocorrelation;  ///< In trajectories.
};

/// From the modes of consecutive trajectories of each chain. Empty if too few of them are known.
std::optional<LoopBound> loop_bound(std::span<const std::vector<LineModes>> chains);

}  // namespace fugacity
