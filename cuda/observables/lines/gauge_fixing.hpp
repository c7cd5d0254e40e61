// Coulomb gauge maximises Σ Re tr g(x) U_k(x) g†(x + k) over the spatial links. Only g changes, never the links.
#pragma once

#include "cuda/lattice/links.hpp"

namespace fugacity::FUGACITY_TARGET {

struct GaugeTransformation {
  using Value = Lane<double>;
  Paths paths;
  MatrixView<double> g;

  [[nodiscard]] FUGACITY_INLINE Matrix<Value> link_times_neighbour(Site x, int direction) const {
    return paths.link(x, direction) * StoredMatrix<double>(g, paths.step(x, direction), 0, true);
  }

  /// The sum of the six transformed spatial links that leave x. Its traceless anti-Hermitian part is the divergence.
  [[nodiscard]] FUGACITY_INLINE Matrix<Value> star(Site x) const {
    Matrix<Value> sum{};
    FUGACITY_KEEP_LOOP
    for (int direction = 0; direction < kDirections; ++direction) {
      if (axis(direction) != kTime) sum += link_times_neighbour(x, direction);
    }
    return StoredMatrix<double>(g, x, 0) * sum;
  }
};

struct SquaredDivergence : GaugeTransformation {
  static constexpr int kSums = 1;
  FUGACITY_INLINE Tensor<Value, kSums> operator()(Site x) const { return {norm2(traceless_antihermitian(star(x)))}; }
};

/// Updates g on one parity, turning about ω times as far as the local maximum along each of the eight generators.
/// Three full SU(2) subgroups would overshoot in three diagonal directions of a plane, and one of them would cancel.
struct Overrelax : GaugeTransformation {
  int parity;
  double omega;
  const int* is_moving;  ///< A flag for each time slice. Slices that have converged keep their g exactly.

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

  FUGACITY_INLINE void operator()(int index, int /*layer*/) const {
    constexpr double kNudge = 0x1p-300;  // Leaves g alone where the star vanishes.
    Value moving{};
    for (int lane = 0; lane < kWidth<Value>; ++lane)
      set_lane(moving, lane, is_moving[paths.geometry.time_slice({parity, index}, lane)]);
    if (!any_lane(moving)) return;
    Matrix<Value> w = moving * star({parity, index});
    Matrix<Value> here = g.read(parity, index);
    FUGACITY_UNROLL
    for (int i = 0; i < 3; ++i) {
      const int j = (i + 1) % 3;
      Complex<Value> p = conj(w[i][i]) + w[j][j];
      Complex<Value> q = conj(w[j][i]) - w[i][j];
      p = {p.re + kNudge, i == 0 ? p.im : Value{}};
      const Value stretch = 1 + (omega - 1) * p.re * p.re / (norm2(p) + norm2(q));
      const Colour<Value> turn = normalized(Colour<Value>{{{p.re, stretch * p.im}, stretch * q, {}}});
      rotate(w[i], w[j], turn[0], turn[1]);
      rotate(here[i], here[j], turn[0], turn[1]);
    }
    // The turn along λ_8, by a Newton step whose curvature is bounded from above.
    const auto size = [](const Complex<Value>& z) { return (z.re < 0 ? -z.re : z.re) + (z.im < 0 ? -z.im : z.im); };
    const Complex<Value> upper = w[0][0] + w[1][1];
    const Value half_angle = omega / 2 * (2 * w[2][2].im - upper.im) / (size(upper) + 4 * size(w[2][2]) + kNudge);
    const Complex<Value> turn = Complex<Value>{Value{} + 1, half_angle} / Complex<Value>{Value{} + 1, -half_angle};
    Matrix<Value> result{};
    add_product(result[0], turn, here[0]);
    add_product(result[1], turn, here[1]);
    add_product(result[2], conj(turn * turn), here[2]);
    g.write(parity, index, result);
  }
};

/// Writes g(x) U_μ(x) g†(x + μ). Slots are the directions of the links.
struct TransformLinks : GaugeTransformation {
  MatrixView<double> out;
  FUGACITY_INLINE void operator()(int index, int layer) const {
    const Site x = site_of(index, layer);
    out.write(layer, index, StoredMatrix<double>(g, x, 0) * link_times_neighbour(x, slot_of(layer)));
  }
};

}  // namespace fugacity::FUGACITY_TARGET
