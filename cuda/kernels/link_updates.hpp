// Kernels that set or change each link or momentum on its own. Copies are those of the link field.
#pragma once

#include "cuda/kernels/random.hpp"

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
FUGACITY_INLINE Complex<Lane<double>> boundary_factor(const Geometry& geometry, int index, int copy,
                                                      const Complex<double>& value) {
  Complex<Lane<double>> factor{Lane<double>{} + 1, {}};
  if (object_of(copy) != kTime) return factor;
  for (int lane = 0; lane < kWidth<Lane<double>>; ++lane) {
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
    add_product(rotated, boundary_factor(geometry, index, copy, phase(thirds / 3.0)), links.read(copy, index));
    links.write(copy, index, rotated);
  }
};

/// The projection of a Gaussian matrix on su(3) has the density exp(tr P²).
struct DrawMomenta {
  using Value = Lane<double>;
  Geometry geometry;
  RandomStream stream;
  MatrixView<double> momenta;
  FUGACITY_INLINE void operator()(int index, int copy) const {
    momenta.write(copy, index, traceless_antihermitian(gaussian_matrix(stream, geometry, index, copy)));
  }
};

struct MoveLinks {
  using Value = Lane<double>;
  MatrixView<double> links;
  MatrixView<double> momenta;
  double step;
  FUGACITY_INLINE void operator()(int index, int copy) const {
    links.write(copy, index, exponential(step * momenta.read(copy, index)) * links.read(copy, index));
  }
};

/// Applies a force. If U → (1 + ω) U changes the action by Re tr(ω W), then H is conserved by dP/dt = W_TA / 2,
/// where TA is the traceless anti-Hermitian part.
template <class Real>
struct Kick {
  MatrixView<Real> momenta;
  Real step;
  FUGACITY_INLINE void operator()(Site site, int mu, const Matrix<Lane<Real>>& w) const {
    const int copy = copy_of(mu, site.parity);
    momenta.prefetch_next(copy, site.index);
    momenta.write(copy, site.index, momenta.read(copy, site.index) + (step / 2) * traceless_antihermitian(w));
  }
};

struct RoundLinks {
  using Value = Lane<double>;
  MatrixView<double> links;
  MatrixView<float> rounded;
  FUGACITY_INLINE void operator()(int index, int copy) const { rounded.write(copy, index, links.read(copy, index)); }
};

/// Kicks by what single-precision forces have added up, and clears that.
struct AddImpulses {
  using Value = Lane<double>;
  MatrixView<float> impulses;
  Kick<double> kick;
  FUGACITY_INLINE void operator()(int index, int copy) const {
    kick(site_of(index, copy), object_of(copy), impulses.read<Value>(copy, index));
    impulses.write(copy, index, Matrix<Value>{});
  }
};

}  // namespace fugacity::FUGACITY_TARGET
