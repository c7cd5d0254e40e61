// The force of the plaquette and rectangle action, from 19 matrix products per plaquette.
//
// The plaquettes of a plane form a chessboard. Those of one colour share no link, so each may write to all four of its
// own. A rectangle is a plaquette with one link replaced by the staple around the neighbour of the other colour.
// Layers are the planes `first_plane` and `first_plane` + 3, which share no link either.
#pragma once

#include "cuda/dynamics/link_updates.hpp"
#include "cuda/lattice/links.hpp"

namespace fugacity::FUGACITY_TARGET {

/// One plane stays in a CPU's cache, and two planes give a GPU more threads.
inline constexpr int kPlanesPerLaunch = kSublattices > 1 ? 1 : 2;

/// Calls launch(range, first_plane) until all planes are covered, or the spatial ones alone.
template <class Launch>
void for_each_plane(const Lattice& lattice, bool is_spatial, const Launch& launch) {
  for (int turn = 0; turn < kPlanes; turn += is_spatial ? 2 : kPlanesPerLaunch)
    launch(lattice.one_parity(is_spatial ? 1 : kPlanesPerLaunch), turn / 2 + 3 * (turn % 2));
}

/// One of the two paths from a plaquette's first corner to the opposite one.
template <class Real>
struct HalfPlaquette {
  Site start;
  Site corner;
  int first_axis;
  int second_axis;

  FUGACITY_INLINE HalfPlaquette(const Geometry& geometry, Site x, int mu, int nu)
      : start(x), corner(geometry.step(x, mu)), first_axis(mu), second_axis(nu) {}

  /// A field's matrix on either link, to read or, as a MatrixTarget, to write.
  template <class Access = StoredMatrix<Real>>
  [[nodiscard]] FUGACITY_INLINE Access first(MatrixView<Real> field) const {
    field.prefetch_next(layer_of(first_axis, start.parity), start.index);
    return {field, start, first_axis};
  }
  template <class Access = StoredMatrix<Real>>
  [[nodiscard]] FUGACITY_INLINE Access second(MatrixView<Real> field) const {
    field.prefetch_next(layer_of(second_axis, corner.parity), corner.index);
    return {field, corner, second_axis};
  }
};

/// The weights of the rectangles that a staple on the first link of a half plaquette forms, and one on its second link.
template <class Real>
struct RectangleWeights {
  Real first, second;
  [[nodiscard]] constexpr bool any() const { return first != 0 || second != 0; }
  /// The weights for the other half of the plaquette.
  [[nodiscard]] constexpr RectangleWeights swapped() const { return {second, first}; }
};

/// The weights of a plane's loops in S_g, as multiples of Re tr and times the step. `rectangles` is for the half
/// plaquette that starts along the plane's first axis.
template <class Real>
struct PlaneWeights {
  Real plaquette;
  RectangleWeights<Real> rectangles;
};

/// A HalfPlaquette with its two links and their product.
template <class Real>
struct LinkPair : HalfPlaquette<Real> {
  using V = Lane<Real>;
  StoredMatrix<Real> a;
  StoredMatrix<Real> b;
  Matrix<V> product;

  FUGACITY_INLINE LinkPair(const PathsOf<Real>& paths, Site x, int mu, int nu)
      : HalfPlaquette<Real>(paths.geometry, x, mu, nu),
        a(this->first(paths.links)),
        b(this->second(paths.links)),
        product(matrix_product(a.entries(), b.entries())) {}

  /// Writes the staple of each of the two links: the way round the rest of the plaquette.
  FUGACITY_INLINE void write_staples(MatrixView<Real> staples, RectangleWeights<Real> weights,
                                     const LinkPair& other) const {
    put_product(this->template first<MatrixTarget<Real>>(staples), false, weights.first, EntriesOf<V>{other.product},
                b.adjoint_entries());
    put_product(this->template second<MatrixTarget<Real>>(staples), false, weights.second, a.adjoint_entries(),
                EntriesOf<V>{other.product});
  }
};

/// The weighted sum of three paths: a half plaquette, and the two that have a neighbour's staple in place of either
/// link.
template <class Real>
struct Detours {
  using V = Lane<Real>;
  StoredMatrix<Real> a;
  StoredMatrix<Real> b;
  Matrix<V> sum;

  FUGACITY_INLINE Detours(const LinkPair<Real>& half, MatrixView<Real> staples, Real plaquette_weight)
      : a(half.first(staples)), b(half.second(staples)) {
    add_up(half, plaquette_weight);
  }

  FUGACITY_CALLED void add_up(const LinkPair<Real>& half, Real plaquette_weight) {
    const auto a_link = half.a.entries(), b_link = half.b.entries(), a_staple = a.entries(), b_staple = b.entries();
    FUGACITY_UNROLL
    for (int i = 0; i < 3; ++i) {
      Colour<V> row = plaquette_weight * half.product[i];
      add_product_row(row, a_staple, b_link, i);
      add_product_row(row, a_link, b_staple, i);
      sum[i] = row;
    }
  }

  [[nodiscard]] FUGACITY_INLINE auto for_first_link() const { return a.entries(); }
  [[nodiscard]] FUGACITY_INLINE auto for_second_link() const { return b.entries(); }
};

/// Leaves the staples of the odd plaquettes, times the rectangles' weight, on their links.
template <class Real>
struct OddStaples {
  using Value = Lane<Real>;
  PathsOf<Real> paths;
  MatrixView<Real> staples;
  int first_plane;
  ByPlane<PlaneWeights<Real>> weights;

  FUGACITY_INLINE void operator()(int index, int layer) const {
    const int plane = first_plane + 3 * layer;
    const LinkPair<Real> lower(paths, {kOdd, index}, first_axis(plane), second_axis(plane));
    const LinkPair<Real> upper(paths, {kOdd, index}, second_axis(plane), first_axis(plane));
    lower.write_staples(staples, weights[plane].rectangles, upper);
    upper.write_staples(staples, weights[plane].rectangles.swapped(), lower);
  }
};

/// The loops that hold a link U add up to Re tr(U G). G is the sum of its staples. This kernel adds to G what the
/// plaquettes of one colour give: themselves, and the rectangles that they form with their neighbours. The even
/// plaquettes go first, and leave their own staples.
template <class Real>
struct GaugeForce {
  using Value = Lane<Real>;
  using Half = LinkPair<Real>;
  using Adjoint = AdjointOf<Value>;
  PathsOf<Real> paths;
  MatrixView<Real> staples;
  MatrixView<Real> staple_sums;  ///< G of each link.
  int first_plane;
  int parity;
  ByPlane<PlaneWeights<Real>> weights;

  [[nodiscard]] FUGACITY_INLINE bool adds() const { return first_plane % 3 > 0 || parity == kOdd; }

  /// `own` and `its` are the Detours of both halves, or what stands in for them.
  template <class Paths>
  FUGACITY_INLINE void add_staples(const Half& half, const Paths& own, const Half& other, const Paths& its) const {
    put_two_products(half.template first<MatrixTarget<Real>>(staple_sums), adds(), half.b.entries(), Adjoint{its.sum},
                     own.for_second_link(), Adjoint{other.product});
    put_two_products(half.template second<MatrixTarget<Real>>(staple_sums), adds(), Adjoint{its.sum}, half.a.entries(),
                     Adjoint{other.product}, own.for_first_link());
  }

  /// Adds the staples of both halves of a plaquette. An even one then leaves its own for the odd ones.
  template <class Paths>
  FUGACITY_INLINE void complete(const Half& lower, const Paths& below, const Half& upper, const Paths& above,
                                RectangleWeights<Real> rectangles) const {
    const bool leaves_own = parity == kEven && rectangles.any();
    add_staples(lower, below, upper, above);
    if (leaves_own) lower.write_staples(staples, rectangles, upper);
    add_staples(upper, above, lower, below);
    if (leaves_own) upper.write_staples(staples, rectangles.swapped(), lower);
  }

  FUGACITY_INLINE void add_plaquette_staples(const Half& half, const Half& other, Real plaquette_weight) const {
    put_product(half.template first<MatrixTarget<Real>>(staple_sums), adds(), plaquette_weight, half.b.entries(),
                Adjoint{other.product});
    put_product(half.template second<MatrixTarget<Real>>(staple_sums), adds(), plaquette_weight, Adjoint{other.product},
                half.a.entries());
  }

  FUGACITY_INLINE void operator()(int index, int layer) const {
    const int plane = first_plane + 3 * layer;
    const Half lower(paths, {parity, index}, first_axis(plane), second_axis(plane));
    const Half upper(paths, {parity, index}, second_axis(plane), first_axis(plane));
    const PlaneWeights<Real> own = weights[plane];
    if (!own.rectangles.any()) {
      add_plaquette_staples(lower, upper, own.plaquette);
      add_plaquette_staples(upper, lower, own.plaquette);
      return;
    }
    const Detours<Real> below(lower, staples, own.plaquette);
    const Detours<Real> above(upper, staples, own.plaquette);
    complete(lower, below, upper, above, own.rectangles);
  }
};

/// Kicks each momentum by the force from U G, with the staple sum G of GaugeForce. Layers are those of the link field.
template <class Real>
struct KickByStaples {
  using Value = Lane<Real>;
  MatrixView<Real> links;
  MatrixView<Real> staple_sums;
  Kick<Real> kick;
  FUGACITY_INLINE void operator()(int index, int layer) const {
    links.prefetch_next(layer, index);
    staple_sums.prefetch_next(layer, index);
    const Site x = site_of(index, layer);
    const int mu = slot_of(layer);
    kick(x, mu, StoredMatrix<Real>(links, x, mu) * StoredMatrix<Real>(staple_sums, x, mu));
  }
};

}  // namespace fugacity::FUGACITY_TARGET
