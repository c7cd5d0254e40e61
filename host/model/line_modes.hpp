// The Fourier modes of the Polyakov line Re L(x) with the lowest non-zero spatial momenta.
//
// Re L(x) is positively correlated in space, so no mode is larger or slower than its spatial mean. The modes have six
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

/// The modes of Re L(x), which `loops` holds as the answer to PolyakovFieldQuery.
LineModes lowest_line_modes(const Extents& extents, std::span<const double> loops);

/// Lower bounds on the variance and the autocorrelation of the spatial mean of Re L.
struct LoopBound {
  double variance = 0;
  Autocorrelation autocorrelation;  ///< Its times are in trajectories.
};

/// The bounds from the modes of consecutive trajectories of each chain. Empty if too few of them are known.
std::optional<LoopBound> loop_bound(std::span<const std::vector<LineModes>> chains);

}  // namespace fugacity
