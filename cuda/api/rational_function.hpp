// The approximation of 1/|Q| with which HMC simulates a single flavour.
#pragma once

#include <algorithm>
#include <limits>
#include <span>
#include <vector>

namespace fugacity {

inline constexpr int kMostPoles = 48;

/// A range of eigenvalues of |Q|. It starts empty.
struct SpectralRange {
  double lowest = std::numeric_limits<double>::infinity();
  double highest = 0;

  [[nodiscard]] bool contains(const SpectralRange& other) const {
    return lowest <= other.lowest && other.highest <= highest;
  }
  [[nodiscard]] SpectralRange joined(const SpectralRange& other) const {
    return {std::min(lowest, other.lowest), std::max(highest, other.highest)};
  }
};

/// R(Q²) = factor Π_k (Q² + ν_k²) / (Q² + μ_k²).
struct RationalFunction {
  SpectralRange range;
  double error = 0;  ///< The largest ||Q| R - 1| within the range.
  double factor = 1;
  std::vector<double> nu{};
  std::vector<double> mu{};

  [[nodiscard]] int degree() const { return static_cast<int>(mu.size()); }
};

/// The residues r_k of Π_k (z + a_k) / (z + b_k) = 1 + Σ_k r_k / (z + b_k), for distinct b_k.
inline std::vector<double> residues(std::span<const double> a, std::span<const double> b) {
  std::vector<double> found(b.size(), 1);
  for (std::size_t k = 0; k < b.size(); ++k) {
    for (std::size_t l = 0; l < b.size(); ++l) found[k] *= (a[l] - b[k]) / (l == k ? 1 : b[l] - b[k]);
  }
  return found;
}

}  // namespace fugacity
