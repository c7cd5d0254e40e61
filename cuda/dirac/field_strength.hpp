// F_μν = (f - f†) / (8i), where f sums the four plaquettes at a site. It is stored times the weight of its plane.
#pragma once

#include "cuda/lattice/links.hpp"

namespace fugacity::FUGACITY_TARGET {

/// With the difference D of its two staples in the plane, a link U along μ gives the leaves U D† to the site at which
/// it starts, and D† U to the one at which it ends. Reversing a leaf only changes its sign in f - f†.
/// The links from the even sites go first, and reach each site once. Layers are planes.
template <class Real>
struct FieldStrength {
  using Value = Lane<Real>;
  PathsOf<Real> paths;
  MatrixView<Real> strength;
  int parity;
  ByPlane<double> weights;

  FUGACITY_INLINE void put(Site site, int plane, const Matrix<Value>& leaves) const {
    strength.prefetch_next(layer_of(plane, site.parity), site.index);
    const MatrixTarget<Real> target(strength, site, plane);
    const auto factor = static_cast<Real>(weights[plane] / 8);
    FUGACITY_UNROLL
    for (int i = 0; i < 3; ++i) {
      Colour<Value> row;
      FUGACITY_UNROLL
      for (int j = 0; j < 3; ++j) row[j] = factor * times_i<3>(leaves[i][j] - conj(leaves[j][i]));
      target.put(i, row, parity == kOdd);
    }
  }

  FUGACITY_INLINE void operator()(int index, int plane) const {
    const int mu = first_axis(plane);
    const int nu = second_axis(plane);
    const Site x{parity, index};
    const Site end = paths.step(x, mu);
    const Site below = paths.step(x, reverse(nu));
    const auto link = [&](Site site, int axis) { return StoredMatrix<Real>(paths.links, site, axis); };
    const Matrix<Value> over = matrix_product(link(x, nu).entries(), link(paths.step(x, nu), mu).entries());
    const Matrix<Value> under = matrix_product(link(below, nu).adjoint_entries(), link(below, mu).entries());
    const Matrix<Value> staples = matrix_product(EntriesOf<Value>{over}, link(end, nu).adjoint_entries()) -
                                  matrix_product(EntriesOf<Value>{under}, link(paths.step(below, mu), nu).entries());
    const StoredMatrix<Real> own = link(x, mu);
    put(x, plane, matrix_product(own.entries(), AdjointOf<Value>{staples}));
    put(end, plane, matrix_product(AdjointOf<Value>{staples}, own.entries()));
  }
};

/// The slots of `strength` are planes.
template <class Real>
void find_field_strength(const Lattice& lattice, const PathsOf<Real>& paths, ByPlane<double> weights,
                         MatrixView<Real> strength) {
  for (const int parity : {kEven, kOdd})
    for_each_site(lattice.one_parity(kPlanes), FieldStrength<Real>{paths, strength, parity, weights});
}

}  // namespace fugacity::FUGACITY_TARGET
