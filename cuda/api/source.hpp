// Describes one diluted noise source, and what the engine computes from it.
#pragma once

#include <array>
#include <complex>

#include "cuda/api/random_stream.hpp"

namespace fugacity {

inline constexpr int kMaxOrder = 8;
inline constexpr int kEverySlice = -1;
/// A value of Source::time_slice: the pieces are those of spacetime_piece, and so cut through time too.
inline constexpr int kProbedSlices = -2;
inline constexpr int kEverySite = 0;

/// η(x) = e^{iφ(x)} e on the sites of one piece of the lattice, and 0 elsewhere. e is a unit vector in colour-spin
/// space, and the phase φ is uniform and independent for each site and component. The sources with one `noise` are the
/// dilution of one noise vector, a "replica".
struct Source {
  RandomStream noise;
  int component = 0;  ///< 3 × spin + colour.
  /// Take the spin, then 0 or 1, from the eigenvectors of γ_4 with eigenvalue -1 and not from the chiral basis.
  bool forward_spin = false;
  int time_slice = kEverySlice;
  int spatial_pieces = 1;  ///< A power of two, or kEverySite; see probing.hpp.
  int spatial_piece = 0;
  double density_weight = 1;  ///< The factor with which this source's terms enter the densities of its replica.
};

/// One source's share of the derivatives of ln det M. μ counts from the action's own, which is 0 or imaginary.
struct SourceTraces {
  /// Element n - 1 is ∂^(n-1)/∂μ^(n-1) of η† M'(μ) M(μ)⁻¹ η.
  std::array<std::complex<double>, kMaxOrder> total{};
  /// Element n - 1 is η† M^(n) M⁻¹ η, the term of `total` that needs one solve. Filled for every n.
  std::array<std::complex<double>, kMaxOrder> one_solve{};
};

}  // namespace fugacity
