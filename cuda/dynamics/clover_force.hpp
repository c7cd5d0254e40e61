// The quarks' force through the clover term, together with the gauge force.
//
// A plaquette is a leaf of each of its corners, so the force sums the plaquettes of a link with the insertion Z of
// quark_force.hpp at each corner in turn. That has the form of the rectangles in gauge_force.hpp, with Z beside a link
// in place of a neighbour's staple. So both take 27 products per plaquette together, and 39 apart.
#pragma once

#include "cuda/dynamics/gauge_force.hpp"

namespace fugacity::FUGACITY_TARGET {

/// result = factor a b + c, where c gives its entries by (row, column).
template <class V, class A, class B, class C>
FUGACITY_CALLED void set_to_product_plus(Matrix<V>& result, Scalar<V> factor, A a, B b, C c) {
  FUGACITY_UNROLL
  for (int i = 0; i < 3; ++i) result[i] = factor * product_row(a, b, i) + Colour<V>{c(i, 0), c(i, 1), c(i, 2)};
}

/// Like Detours, for a half plaquette a b with the insertions Z_0, Z_1 and Z_2 at its three corners. Z is
/// anti-Hermitian, so the half that runs against the plane's orientation has `sign` -1.
template <class Real>
struct Insertions {
  using V = Lane<Real>;
  Matrix<V> a;    ///< a Z_1, plus the neighbour's staple.
  Matrix<V> b;    ///< Z_1 b, plus the neighbour's staple.
  Matrix<V> sum;  ///< Z_0 a b + a Z_1 b + a b Z_2, plus the sum of Detours.

  FUGACITY_INLINE Insertions(const LinkPair<Real>& half, MatrixView<Real> staples, PlaneWeights<Real> weights,
                             Real sign, const StoredMatrix<Real>& start, const StoredMatrix<Real>& corner,
                             const StoredMatrix<Real>& end) {
    set_to_ends(half, weights.plaquette, sign, start, end);
    if (!weights.rectangles.any()) {
      a = sign * matrix_product(half.a.entries(), corner.entries());
      b = sign * matrix_product(corner.entries(), half.b.entries());
      set_to_product_plus(sum, 1, EntriesOf<V>{a}, half.b.entries(), EntriesOf<V>{sum});
    } else {
      const StoredMatrix<Real> b_staple = half.second(staples);
      set_to_product_plus(a, sign, half.a.entries(), corner.entries(), half.first(staples).entries());
      set_to_product_plus(b, sign, corner.entries(), half.b.entries(), b_staple.entries());
      add_detours(half, b_staple);
    }
  }

  FUGACITY_CALLED void set_to_ends(const LinkPair<Real>& half, Real plaquette_weight, Real sign,
                                   const StoredMatrix<Real>& start, const StoredMatrix<Real>& end) {
    const auto first = start.entries(), last = end.entries();
    FUGACITY_UNROLL
    for (int i = 0; i < 3; ++i) {
      Colour<V> row = product_row(first, EntriesOf<V>{half.product}, i);
      add_product_row(row, EntriesOf<V>{half.product}, last, i);
      sum[i] = sign * row + plaquette_weight * half.product[i];
    }
  }

  FUGACITY_CALLED void add_detours(const LinkPair<Real>& half, const StoredMatrix<Real>& b_staple) {
    const auto a_link = half.a.entries(), b_link = half.b.entries(), staple = b_staple.entries();
    FUGACITY_UNROLL
    for (int i = 0; i < 3; ++i) {
      Colour<V> row = sum[i];
      add_product_row(row, EntriesOf<V>{a}, b_link, i);
      add_product_row(row, a_link, staple, i);
      sum[i] = row;
    }
  }

  [[nodiscard]] FUGACITY_INLINE EntriesOf<V> for_first_link() const { return {a}; }
  [[nodiscard]] FUGACITY_INLINE EntriesOf<V> for_second_link() const { return {b}; }
};

template <class Real>
struct GaugeAndCloverForce {
  using Value = Lane<Real>;
  GaugeForce<Real> gauge;
  MatrixView<Real> insertions;  ///< Slots are planes.

  FUGACITY_INLINE void operator()(int index, int layer) const {
    const int plane = gauge.first_plane + 3 * layer;
    const Site x{gauge.parity, index};
    const LinkPair<Real> lower(gauge.paths, x, first_axis(plane), second_axis(plane));
    const LinkPair<Real> upper(gauge.paths, x, second_axis(plane), first_axis(plane));
    const auto at = [&](Site corner) {
      insertions.prefetch_next(layer_of(plane, corner.parity), corner.index);
      return StoredMatrix<Real>(insertions, corner, plane);
    };
    const StoredMatrix<Real> start = at(x);
    const StoredMatrix<Real> end = at(gauge.paths.step(lower.corner, second_axis(plane)));
    const PlaneWeights<Real> weights = gauge.weights[plane];
    const Insertions<Real> below(lower, gauge.staples, weights, 1, start, at(lower.corner), end);
    const Insertions<Real> above(upper, gauge.staples, weights, -1, start, at(upper.corner), end);
    gauge.complete(lower, below, upper, above, weights.rectangles);
  }
};

}  // namespace fugacity::FUGACITY_TARGET
