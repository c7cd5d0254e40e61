// M + m A_ee on the whole lattice, in double precision. Its Schur complement is Â + m.
#pragma once

#include "cuda/dirac/quark_matrix.hpp"

namespace fugacity::FUGACITY_TARGET {

struct FullOperator {
  Hopping<double> hopping;
  CloverView<double> clover;
  double shift;  ///< The Hasenbusch shift m.

  FullOperator(const QuarkMatrix& matrix, double m)
      : hopping(matrix.in_double().hopping), clover(matrix.clover()), shift(m) {}

  /// The product (M + m A_ee) ψ at one site. ψ covers the whole lattice.
  FUGACITY_INLINE Spinor<Lane<double>> operator()(SpinorView<double> psi, int index, int layer) const {
    const Site x = site_of(index, layer);
    const double diagonal = x.parity == kEven ? 1 + shift : 1;
    return diagonal * apply_clover(clover, x, psi.read(layer, index)) - hopping(psi, layer ^ 1, x);
  }
};

struct ApplyMatrix {
  using Value = Lane<double>;
  FullOperator matrix;
  SpinorView<double> in;
  SpinorView<double> out;
  FUGACITY_INLINE void operator()(int index, int layer) const { out.write(layer, index, matrix(in, index, layer)); }
};

}  // namespace fugacity::FUGACITY_TARGET
