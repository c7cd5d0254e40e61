// Kernels that set or change each link or momentum on its own. Copies are those of the link field.
#pragma once

#include "cuda/algebra/lie_algebra.hpp"
#include "cuda/lattice/random_sites.hpp"
#include "cuda/lattice/stored_matrix.hpp"

namespace fugacity::FUGACITY_TARGET {

struct UnitLinks {
  using Value = Lane<double>;
  MatrixView<double> links;
  FUGACITY_INLINE void operator()(int index, int copy) const { links.write(copy, index, identity<Value>()); }
};

/// Orthonormalised Gaussian rows have the Haar distribution.
struct RandomLinks {
  using Value = Lane<double>;
  Geometry geometry;
  RandomStream stream;
  MatrixView<double> links;
  FUGACITY_INLINE void operator()(int index, int copy) const {
    links.write(copy, index, project_on_su3(gaussian_matrix(stream, geometry, index, copy)));
  }
};

struct Reunitarize {
  using Value = Lane<double>;
  MatrixView<double> links;
  FUGACITY_INLINE void operator()(int index, int copy) const {
    links.write(copy, index, project_on_su3(links.read(copy, index)));
  }
};

/// The factor `value` on the time-like links of the last slice, and 1 on all other links.
template <class V>
FUGACITY_INLINE Complex<V> boundary_factor(const Geometry& geometry, int index, int copy,
                                           const Complex<double>& value) {
  Complex<V> factor{V{} + 1, {}};
  if (object_of(copy) != kTime) return factor;
  for (int lane = 0; lane < kWidth<V>; ++lane) {
    if (geometry.time_slice(site_of(index, copy), lane) == geometry.extents[kTime] - 1)
      set_complex_lane(factor, lane, value);
  }
  return factor;
}

struct RotateCentre {
  using Value = Lane<double>;
  Geometry geometry;
  MatrixView<double> links;
  int thirds;
  FUGACITY_INLINE void operator()(int index, int copy) const {
    Matrix<Value> rotated{};
    add_product(rotated, boundary_factor<Value>(geometry, index, copy, phase(thirds / 3.0)), links.read(copy, index));
    links.write(copy, index, rotated);
  }
};

/// The projection of a Gaussian matrix on su(3) has the density exp(tr P²).
struct DrawMomenta {
  using Value = Lane<double>;
  Geometry geometry;
  RandomStream stream;
  View<Algebra, double> momenta;
  FUGACITY_INLINE void operator()(int index, int copy) const {
    momenta.write(copy, index, algebra_part(gaussian_matrix(stream, geometry, index, copy)));
  }
};

struct KineticEnergy {
  using Value = Lane<double>;
  static constexpr int kSums = 1;
  View<Algebra, double> momenta;
  FUGACITY_INLINE Tensor<Value, kSums> operator()(int index, int copy) const {
    return {squared_length(momenta.read(copy, index))};
  }
};

/// Applies a force. If U → (1 + ω) U changes the action by Re tr(ω W), then H is conserved by dP/dt = W_TA / 2,
/// where TA is the traceless anti-Hermitian part.
template <class Real>
struct Kick {
  View<Algebra, Real> momenta;
  Real step;
  int time_object;  ///< Where the kicks of the time links go.
  FUGACITY_INLINE void operator()(Site site, int mu, const Matrix<Lane<Real>>& w) const {
    const int copy = copy_of(mu == kTime ? time_object : mu, site.parity);
    momenta.prefetch_next(copy, site.index);
    momenta.write(copy, site.index, momenta.read(copy, site.index) + (step / 2) * algebra_part(w));
  }
};

struct RoundLinks {
  using Value = Lane<double>;
  MatrixView<double> links;
  MatrixView<float> rounded;
  FUGACITY_INLINE void operator()(int index, int copy) const { rounded.write(copy, index, links.read(copy, index)); }
};

/// Adds the kicks of single-precision forces to the momenta, and clears them.
struct AddImpulses {
  using Value = Lane<double>;
  View<Algebra, float> impulses;
  View<Algebra, double> momenta;
  FUGACITY_INLINE void operator()(int index, int copy) const {
    momenta.write(copy, index, momenta.read(copy, index) + impulses.read<Value>(copy, index));
    impulses.write(copy, index, Algebra<Value>{});
  }
};

struct MoveLinks {
  using Value = Lane<double>;
  AddImpulses pending;
  bool is_rough;  ///< Add the impulses first, and round the new links.
  double step;
  MatrixView<double> links;
  MatrixView<float> rounded;
  FUGACITY_INLINE void operator()(int index, int copy) const {
    links.prefetch_next(copy, index);
    rounded.prefetch_next(copy, index);
    pending.momenta.prefetch_next(copy, index);
    pending.impulses.prefetch_next(copy, index);
    if (is_rough) pending(index, copy);
    const Matrix<Value> rotation = exponential(step * pending.momenta.read(copy, index));
    const Matrix<Value> moved = rotation * StoredMatrix<double>(links, site_of(index, copy), object_of(copy));
    links.write(copy, index, moved);
    if (is_rough) rounded.write(copy, index, moved);
  }
};

}  // namespace fugacity::FUGACITY_TARGET
