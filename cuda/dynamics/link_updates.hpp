// Kernels that draw, kick and follow the momentum of each link. Layers are those of the link field.
#pragma once

#include "cuda/algebra/lie_algebra.hpp"
#include "cuda/lattice/links.hpp"
#include "cuda/lattice/random_sites.hpp"

namespace fugacity::FUGACITY_TARGET {

/// The projection of a Gaussian matrix on su(3) has the density exp(tr P²).
struct DrawMomenta {
  using Value = Lane<double>;
  Geometry geometry;
  RandomStream stream;
  View<Algebra, double> momenta;
  FUGACITY_INLINE void operator()(int index, int layer) const {
    momenta.write(layer, index, algebra_part(gaussian_matrix(stream, geometry, index, layer)));
  }
};

struct ClearMomenta {
  using Value = Lane<double>;
  View<Algebra, double> momenta;

  FUGACITY_INLINE void operator()(int index, int layer) const { momenta.write(layer, index, Algebra<Value>{}); }
};

struct KineticEnergy {
  using Value = Lane<double>;
  static constexpr int kSums = 1;
  View<Algebra, double> momenta;
  FUGACITY_INLINE Tensor<Value, kSums> operator()(int index, int layer) const {
    return {squared_length(momenta.read(layer, index))};
  }
};

/// Applies a force. If U → (1 + ω) U changes the action by Re tr(ω W), then H is conserved by dP/dt = W_TA / 2,
/// where TA is the traceless anti-Hermitian part.
template <class Real>
struct Kick {
  View<Algebra, Real> momenta;
  Real step;
  int time_slot = kTime;  ///< Where the kicks of the time links go.
  Real time_speed = 1;    ///< The factor of those kicks.

  FUGACITY_INLINE void operator()(Site site, int mu, const Matrix<Lane<Real>>& w) const {
    const int layer = layer_of(mu == kTime ? time_slot : mu, site.parity);
    momenta.prefetch_next(layer, site.index);
    const Real factor = (mu == kTime ? time_speed : 1) * step / 2;
    momenta.write(layer, site.index, momenta.read(layer, site.index) + factor * algebra_part(w));
  }
};

/// Links in either precision, and the kicks that take the forces on them.
class DrivenLinks {
 public:
  virtual ~DrivenLinks() = default;

  [[nodiscard]] virtual Paths exact_links() = 0;
  [[nodiscard]] virtual PathsOf<float> rounded_links() = 0;
  [[nodiscard]] virtual Kick<double> exact_kick(double step) = 0;
  [[nodiscard]] virtual Kick<float> rough_kick(double step) = 0;

  /// Whether the rounding of single precision is above the tolerance.
  static bool needs_double(double tolerance) { return tolerance < 5e-7; }

  /// Calls compute(paths, kick) in the precision that the tolerance needs.
  template <class Compute>
  void kick(double step, double tolerance, const Compute& compute) {
    if (needs_double(tolerance)) return compute(exact_links(), exact_kick(step));
    compute(rounded_links(), rough_kick(step));
  }
};

struct RoundLinks {
  using Value = Lane<double>;
  MatrixView<double> links;
  MatrixView<float> rounded;
  FUGACITY_INLINE void operator()(int index, int layer) const { rounded.write(layer, index, links.read(layer, index)); }
};

/// Adds the kicks of single-precision forces to the momenta, and clears them.
struct AddImpulses {
  using Value = Lane<double>;
  View<Algebra, float> impulses;
  View<Algebra, double> momenta;
  FUGACITY_INLINE void operator()(int index, int layer) const {
    momenta.write(layer, index, momenta.read(layer, index) + impulses.read<Value>(layer, index));
    impulses.write(layer, index, Algebra<Value>{});
  }
};

struct MoveLinks {
  using Value = Lane<double>;
  AddImpulses pending;
  bool is_rough;  ///< Add the impulses first, and round the new links.
  double step;
  double time_speed;
  MatrixView<double> before;
  MatrixView<double> links;
  MatrixView<float> rounded;
  FUGACITY_INLINE void operator()(int index, int layer) const {
    before.prefetch_next(layer, index);
    rounded.prefetch_next(layer, index);
    pending.momenta.prefetch_next(layer, index);
    pending.impulses.prefetch_next(layer, index);
    if (is_rough) pending(index, layer);
    const Matrix<Value> rotation =
        exponential((slot_of(layer) == kTime ? time_speed : 1) * step * pending.momenta.read(layer, index));
    const Matrix<Value> moved = rotation * StoredMatrix<double>(before, site_of(index, layer), slot_of(layer));
    links.write(layer, index, moved);
    if (is_rough) rounded.write(layer, index, moved);
  }
};

}  // namespace fugacity::FUGACITY_TARGET
