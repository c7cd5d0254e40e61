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

/// Π takes the slot kTime of the momenta. A force on a time link changes Π at both its ends, so the kick cannot be
/// added at once. It waits in this further slot, of the momenta or of the impulses, until KickLineMomenta gathers it.
inline constexpr int kWaitingKicks = kDimensions;

/// Zeroes the slot kWaitingKicks of the impulses and of the momenta. Layers are parities.
struct ClearWaitingKicks {
  using Value = Lane<double>;
  View<Algebra, float> impulses;
  View<Algebra, double> momenta;
  FUGACITY_INLINE void operator()(int index, int parity) const {
    impulses.write(layer_of(kWaitingKicks, parity), index, Algebra<Value>{});
    momenta.write(layer_of(kWaitingKicks, parity), index, Algebra<Value>{});
  }
};

/// Adds the waiting kicks to Π, and stores the turn exp(step s Π / 2). Layers are parities.
struct KickLineMomenta {
  using Value = Lane<double>;
  Paths paths;
  View<Algebra, float> impulses;
  View<Algebra, double> momenta;
  double speed;
  double step;
  MatrixView<double> turns;

  [[nodiscard]] FUGACITY_INLINE Algebra<Value> waiting(Site x) const {
    const int layer = layer_of(kWaitingKicks, x.parity);
    Algebra<Value> kick = momenta.read(layer, x.index) + impulses.read<Value>(layer, x.index);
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
    const int layer = layer_of(kTime, parity);
    const Algebra<Value> momentum = momenta.read(layer, index) + (speed / 2) * (waiting(x) + algebra_part(carried));
    momenta.write(layer, index, momentum);
    turns.write(parity, index, exponential((step * speed / 2) * momentum));
  }
};

/// U_t(x) → turn(x) U_t(x) turn(x + t). It also rounds the new links and clears the waiting kicks. Layers are parities.
struct TurnTimeLinks {
  using Value = Lane<double>;
  Paths paths;
  MatrixView<double> turns;
  ClearWaitingKicks clear;
  MatrixView<double> links;  ///< Takes the new links. It may be the field of `paths`.
  MatrixView<float> rounded;

  FUGACITY_INLINE void operator()(int index, int parity) const {
    const Site x{parity, index};
    const Matrix<Value> moved =
        StoredMatrix<double>(turns, x, 0) * paths.link(x, kTime) * StoredMatrix<double>(turns, paths.step(x, kTime), 0);
    links.write(layer_of(kTime, parity), index, moved);
    rounded.write(layer_of(kTime, parity), index, moved);
    clear(index, parity);
  }
};

}  // namespace fugacity::FUGACITY_TARGET
