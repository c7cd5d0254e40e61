// Momenta Π at the sites in place of those of the time links. With the speed s they turn both links that touch the
// site:
//
//   dU_t(x)/dτ = (s/2) [Π(x) U_t(x) + U_t(x) Π(x + t)],   dΠ(x)/dτ = (s/2) [F(x) + U_t†(x - t) F(x - t) U_t(x - t)],
//
// where F is the force on a time link. That conserves H and the Haar measure. A Polyakov line moves s times as fast as
// with ordinary momenta, and modes that vary in time less so, which keeps the error of a step down.
#pragma once

#include "cuda/algebra/lie_algebra.hpp"
#include "cuda/lattice/links.hpp"

namespace fugacity::FUGACITY_TARGET {

/// Π is object kTime of the momenta. The kicks of the time links wait in this object, of the momenta and the impulses.
inline constexpr int kWaitingKicks = kDimensions;

/// Copies are parities.
struct ClearWaitingKicks {
  using Value = Lane<double>;
  View<Algebra, float> impulses;
  View<Algebra, double> momenta;
  FUGACITY_INLINE void operator()(int index, int parity) const {
    impulses.write(copy_of(kWaitingKicks, parity), index, Algebra<Value>{});
    momenta.write(copy_of(kWaitingKicks, parity), index, Algebra<Value>{});
  }
};

/// Adds the waiting kicks to Π, and stores the turn exp(step s Π / 2). Copies are parities.
struct KickLineMomenta {
  using Value = Lane<double>;
  Paths paths;
  View<Algebra, float> impulses;
  View<Algebra, double> momenta;
  double speed;
  double step;
  MatrixView<double> turns;

  [[nodiscard]] FUGACITY_INLINE Algebra<Value> waiting(Site x) const {
    const int copy = copy_of(kWaitingKicks, x.parity);
    Algebra<Value> kick = momenta.read(copy, x.index) + impulses.read<Value>(copy, x.index);
    if (const int mask = lane_mask<Value>(x.index); mask != 0) {
      FUGACITY_UNROLL
      for (int i = 0; i < kReals<Algebra<Value>>; ++i) kick[i] = permute(kick[i], mask);
    }
    return kick;
  }

  FUGACITY_INLINE void operator()(int index, int parity) const {
    const Site x{parity, index};
    const Site before = paths.step(x, reverse(kTime));
    const Matrix<Value> carried =
        paths.link(x, reverse(kTime)) * as_matrix(waiting(before)) * paths.link(before, kTime);
    const int copy = copy_of(kTime, parity);
    const Algebra<Value> momentum = momenta.read(copy, index) + (speed / 2) * (waiting(x) + algebra_part(carried));
    momenta.write(copy, index, momentum);
    turns.write(parity, index, exponential((step * speed / 2) * momentum));
  }
};

/// Copies are parities.
struct TurnTimeLinks {
  using Value = Lane<double>;
  Paths paths;
  MatrixView<double> turns;
  ClearWaitingKicks clear;
  MatrixView<float> rounded;

  FUGACITY_INLINE void operator()(int index, int parity) const {
    const Site x{parity, index};
    const Matrix<Value> moved =
        StoredMatrix<double>(turns, x, 0) * paths.link(x, kTime) * StoredMatrix<double>(turns, paths.step(x, kTime), 0);
    paths.links.write(copy_of(kTime, parity), index, moved);
    rounded.write(copy_of(kTime, parity), index, moved);
    clear(index, parity);
  }
};

}  // namespace fugacity::FUGACITY_TARGET
