// Coulomb gauge maximises Σ Re tr g(x) U_k(x) g†(x + k) over the spatial links. Only g changes, never the links.
#pragma once

#include "cuda/lattice/links.hpp"

namespace fugacity::FUGACITY_TARGET {

struct GaugeTransformation {
  using Value = Lane<double>;
  Paths paths;
  MatrixView<double> g;

  [[nodiscard]] FUGACITY_INLINE Matrix<Value> link_times_neighbour(Site x, int direction) const {
    return paths.link(x, direction) * adjoint(g.at(paths.step(x, direction), 0));
  }

  /// The sum of the six transformed spatial links that leave x. Its traceless anti-Hermitian part is the divergence.
  [[nodiscard]] FUGACITY_INLINE Matrix<Value> star(Site x) const {
    Matrix<Value> sum{};
    FUGACITY_KEEP_LOOP
    for (int direction = 0; direction < kDirections; ++direction) {
      if (axis(direction) != kTime) sum += link_times_neighbour(x, direction);
    }
    return g.at(x, 0) * sum;
  }
};

struct SquaredDivergence : GaugeTransformation {
  static constexpr int kSums = 1;
  FUGACITY_INLINE Tensor<Value, kSums> operator()(Site x) const { return {norm2(traceless_antihermitian(star(x)))}; }
};

/// Updates g on one parity in its three SU(2) subgroups, turning about ω times as far as the local maximum.
struct Overrelax : GaugeTransformation {
  int parity;
  double omega;

  /// Multiplies rows i and j by [[p, q], [-q*, p*]].
  static FUGACITY_INLINE void rotate(Colour<Value>& upper, Colour<Value>& lower, const Complex<Value>& p,
                                     const Complex<Value>& q) {
    Colour<Value> new_upper{};
    Colour<Value> new_lower{};
    add_product(new_upper, p, upper);
    add_product(new_upper, q, lower);
    add_product(new_lower, -1.0 * conj(q), upper);
    add_product(new_lower, conj(p), lower);
    upper = new_upper;
    lower = new_lower;
  }

  FUGACITY_INLINE void operator()(int index, int /*copy*/) const {
    constexpr double kNudge = 1e-100;  // Leaves g alone where a block of the star vanishes.
    Matrix<Value> w = star({parity, index});
    Matrix<Value> here = g.read(parity, index);
    FUGACITY_UNROLL
    for (int i = 0; i < 3; ++i) {
      const int j = (i + 1) % 3;
      Complex<Value> p = conj(w[i][i]) + w[j][j];
      Complex<Value> q = conj(w[j][i]) - w[i][j];
      p.re += kNudge;
      const Value stretch = 1 + (omega - 1) * p.re * p.re / (norm2(p) + norm2(q));
      const Colour<Value> turn = normalized(Colour<Value>{{{p.re, stretch * p.im}, stretch * q, {}}});
      rotate(w[i], w[j], turn[0], turn[1]);
      rotate(here[i], here[j], turn[0], turn[1]);
    }
    g.write(parity, index, here);
  }
};

/// Objects are the directions of the links.
struct TransformLinks : GaugeTransformation {
  MatrixView<double> out;
  FUGACITY_INLINE void operator()(int index, int copy) const {
    const Site x = site_of(index, copy);
    out.write(copy, index, g.at(x, 0) * link_times_neighbour(x, object_of(copy)));
  }
};

}  // namespace fugacity::FUGACITY_TARGET
