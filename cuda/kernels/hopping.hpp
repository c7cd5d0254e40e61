// The hopping term K H ψ(x) = Σ_μ [(1 - γ_μ) V_μ(x) ψ(x + μ) + (1 + γ_μ) V_μ†(x - μ) ψ(x - μ)].
// V is the link times K and times the sign of the antiperiodic boundary.
#pragma once

#include "cuda/kernels/link_updates.hpp"
#include "cuda/lattice/links.hpp"
#include "cuda/lattice/packed_field.hpp"

namespace fugacity::FUGACITY_TARGET {

struct BuildHoppingLinks {
  using Value = Lane<double>;
  Paths paths;
  double kappa;
  MatrixView<double> hopping;

  FUGACITY_INLINE void operator()(int index, int copy) const {
    const Value sign = boundary_factor(paths.geometry, index, copy, {-1, 0}).re;
    hopping.write(copy, index, (kappa * sign) * paths.links.read(copy, index));
  }
};

struct PackHoppingLinks {
  using Value = Lane<float>;
  MatrixView<double> hopping;
  float kappa;
  View<PackedMatrix, Word> packed;

  FUGACITY_INLINE void operator()(int index, int copy) const {
    write_packed(packed, copy, index, hopping.reals<Value>(copy, index), Value{} + (kappa > 0 ? 1 / kappa : 0));
  }
};

/// V h, or V† h. `link` gives the reals of V by [].
template <bool Adjoint, class V, class Link>
FUGACITY_INLINE HalfSpinor<V> multiply_by_link(const Link& link, const HalfSpinor<V>& h) {
  HalfSpinor<V> result;
  FUGACITY_UNROLL
  for (int ij = 0; ij < 9; ++ij) {
    const int i = ij / 3;
    const int j = ij % 3;
    const int place = 2 * (Adjoint ? 3 * j + i : ij);
    const Complex<V> u{link[place], Adjoint ? -link[place + 1] : link[place + 1]};
    FUGACITY_UNROLL
    for (int spin = 0; spin < 2; ++spin) {
      if (j == 0) {
        result[spin][i] = u * h[spin][j];
      } else {
        add_product(result[spin][i], u, h[spin][j]);
      }
    }
  }
  return result;
}

template <class Real>
struct Hopping {
  using V = Lane<Real>;
  Geometry geometry;
  std::conditional_t<kIsPacked<Real>, View<PackedMatrix, Word>, MatrixView<double>> links;
  Real unit = 1;  ///< Of the stored links.

  /// In units of `unit`, the upper half of (1 + Sign γ) V ψ(x + Direction), where ψ is the given copy. Lanes are
  /// permuted only between sub-lattices, and only in the half spinor: before a link of this site, or after one of the
  /// neighbour.
  template <int Direction, int Sign>
  [[nodiscard]] FUGACITY_INLINE HalfSpinor<V> transport(SpinorView<Real> psi, int copy, Site x) const {
    constexpr int kMu = axis(Direction);
    const Site y = geometry.step(x, Direction);
    const int mask = lane_mask<V>(y.index);
    HalfSpinor<V> h = project<kMu, Sign>(psi.read(copy, y.index));
    if constexpr (kMu == 2) psi.prefetch_next(copy, y.index);  // Nearer neighbours are still in the cache.
    const Site owner = is_backward(Direction) ? y : x;
    links.prefetch_next(copy_of(kMu, owner.parity), owner.index);
    const auto link = unpack(links.reals(copy_of(kMu, owner.parity), owner.index));
    if constexpr (is_backward(Direction)) {
      h = multiply_by_link<true>(link, h);
      if (mask != 0) h = permuted(h, mask);
      return h;
    } else {
      if (mask != 0) h = permuted(h, mask);
      return multiply_by_link<false>(link, h);
    }
  }

  template <int Mu>
  FUGACITY_INLINE void add_axis(Spinor<V>& sum, SpinorView<Real> psi, int copy, Site x) const {
    sum += reconstruct<Mu, -1>(transport<Mu, -1>(psi, copy, x));
    sum += reconstruct<Mu, +1>(transport<reverse(Mu), +1>(psi, copy, x));
  }

  /// K H ψ at x, in units of `unit`. The copy of ψ is on the other parity.
  [[nodiscard]] FUGACITY_INLINE Spinor<V> in_units(SpinorView<Real> psi, int copy, Site x) const {
    Spinor<V> sum = reconstruct<0, -1>(transport<0, -1>(psi, copy, x));
    sum += reconstruct<0, +1>(transport<reverse(0), +1>(psi, copy, x));
    add_axis<1>(sum, psi, copy, x);
    add_axis<2>(sum, psi, copy, x);
    add_axis<3>(sum, psi, copy, x);
    return sum;
  }

  [[nodiscard]] FUGACITY_INLINE Spinor<V> operator()(SpinorView<Real> psi, int copy, Site x) const {
    if constexpr (kIsPacked<Real>) return unit * in_units(psi, copy, x);
    return in_units(psi, copy, x);
  }
};

}  // namespace fugacity::FUGACITY_TARGET
