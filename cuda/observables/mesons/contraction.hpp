// Point sources, and the traces tr A S B S† of their propagators.
#pragma once

#include "cuda/lattice/field.hpp"

namespace fugacity::FUGACITY_TARGET {

/// Columns of propagators are numbered 12 × source + 4 × colour + spin. Slots are the columns from `first` on.
struct WritePointSources {
  using Value = Lane<double>;
  Geometry geometry;
  const int* sites;
  int first;
  SpinorView<double> out;

  FUGACITY_INLINE void operator()(int index, int layer) const {
    const int column = first + slot_of(layer);
    Complex<Value> one{};
    for (int lane = 0; lane < kWidth<Value>; ++lane) {
      if (geometry.number(site_of(index, layer), lane) == sites[column / 12]) set_lane(one.re, lane, 1);
    }
    out.write(layer, index, Spinor<Value>{});
    out.write(layer, index, one, 2 * (3 * (column % 4) + column / 4 % 3));
  }
};

/// A product of γ matrices. Row a has its one entry, i^power[a], in column[a].
struct SpinMatrix {
  Tensor<int, 4> column{0, 1, 2, 3};
  Tensor<int, 4> power{};

  static constexpr SpinMatrix gamma(int mu) {
    SpinMatrix m;
    for (int spin = 0; spin < 2; ++spin) {
      const int lower = 2 + sigma_column(mu, spin);
      m.column[spin] = lower;
      m.column[lower] = spin;
      m.power[spin] = sigma_power(mu, +1, spin);
      m.power[lower] = 4 - m.power[spin];
    }
    return m;
  }
  static constexpr SpinMatrix gamma5() { return {.power = {0, 0, 2, 2}}; }

  constexpr SpinMatrix operator*(const SpinMatrix& right) const {
    SpinMatrix product;
    for (int a = 0; a < 4; ++a) {
      product.column[a] = right.column[column[a]];
      product.power[a] = power[a] + right.power[column[a]];
    }
    return product;
  }
};

/// Re tr A S B S'† for one colour of the source, whose four spins are the first slots of each field.
struct Contraction {
  using Value = Lane<double>;
  static constexpr int kSums = 1;
  SpinorView<double> columns;   ///< S
  SpinorView<double> partners;  ///< S'
  SpinMatrix sink;              ///< A
  SpinMatrix source;            ///< B

  FUGACITY_INLINE Tensor<Value, kSums> operator()(Site x) const {
    Value sum{};
    FUGACITY_UNROLL
    for (int ab = 0; ab < 16; ++ab) {
      const int a = ab / 4;
      const int b = ab % 4;
      Complex<Value> overlap{};
      FUGACITY_KEEP_LOOP
      for (int colour = 0; colour < 3; ++colour) {
        add_product(overlap, conj(partners.component(layer_of(source.column[b], x.parity), x.index, 3 * a + colour)),
                    columns.component(layer_of(b, x.parity), x.index, 3 * sink.column[a] + colour));
      }
      const int power = (sink.power[a] + source.power[b]) % 4;
      sum += (power == 0 || power == 3 ? 1.0 : -1.0) * (power % 2 == 0 ? overlap.re : overlap.im);
    }
    return {sum};
  }
};

}  // namespace fugacity::FUGACITY_TARGET
