// The force of the plaquette and rectangle action, one plane at a time. Rectangles are built from stored staples.
#pragma once

#include "cuda/kernels/link_updates.hpp"
#include "cuda/lattice/links.hpp"

namespace fugacity::FUGACITY_TARGET {

inline constexpr int kStaplesPerPlane = 4;

/// Link 0 of a plane runs along its first axis, and link 1 along its second.
constexpr int plane_axis(int plane, int link) { return link == 0 ? first_axis(plane) : second_axis(plane); }
constexpr int staple_slot(int link, bool backward_side) { return 2 * link + (backward_side ? 1 : 0); }

/// Objects are the staple slots.
template <class Real>
struct PlaneStaples {
  using Value = Lane<Real>;
  PathsOf<Real> paths;
  MatrixView<Real> staples;
  int plane;

  FUGACITY_INLINE void operator()(int index, int copy) const {
    const int link = object_of(copy) / 2;
    const int side = plane_axis(plane, 1 - link) + object_of(copy) % 2 * kDimensions;
    staples.write(copy, index, paths.staple(site_of(index, copy), plane_axis(plane, link), side));
  }
};

/// The loops that hold U add up to S = Re tr(U Σ†), where Σ sums the rest of each loop with its weight.
/// Objects are the two links of the plane.
template <class Real>
struct GaugeForce {
  using Value = Lane<Real>;
  PathsOf<Real> paths;
  MatrixView<Real> staples;
  int plane;
  Real plaquette_weight;  ///< -β c0 / 3
  Real rectangle_weight;  ///< -β c1 / 3
  Kick<Real> kick;

  FUGACITY_INLINE void operator()(int index, int copy) const {
    const Site x = site_of(index, copy);
    const int link = object_of(copy);
    const int mu = plane_axis(plane, link);
    Matrix<Value> plaquettes{};
    Matrix<Value> rectangles{};
    FUGACITY_KEEP_LOOP
    for (int side = plane_axis(plane, 1 - link); side < kDirections; side += kDimensions) {
      const int slot = staple_slot(link, is_backward(side));
      plaquettes += staples.read(copy_of(slot, x.parity), index);
      if (rectangle_weight == 0) continue;
      // A rectangle is a staple in which one of the three links is itself replaced by a staple.
      const Site corner = paths.step(x, side);
      const Site far_corner = paths.step(corner, mu);
      const StoredMatrix<Real> out = paths.link(x, side);
      const StoredMatrix<Real> across = paths.link(corner, mu);
      const StoredMatrix<Real> long_out = paths.along(staples, staple_slot(1 - link, true), x, side);
      const StoredMatrix<Real> long_back =
          paths.along(staples, staple_slot(1 - link, false), far_corner, reverse(side));
      rectangles +=
          (long_out * across + out * StoredMatrix<Real>(staples, corner, slot)) * paths.link(far_corner, reverse(side));
      rectangles += out * across * long_back;
    }
    kick(x, mu, paths.link(x, mu) * adjoint(plaquette_weight * plaquettes + rectangle_weight * rectangles));
  }
};

}  // namespace fugacity::FUGACITY_TARGET
