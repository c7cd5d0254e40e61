// Elements of su(3) by their eight reals.
#pragma once

#include <type_traits>

#include "cuda/algebra/su3.hpp"

namespace fugacity::FUGACITY_TARGET {

/// An element of su(3): the entries (0, 1), (0, 2) and (1, 2), and then the imaginary parts of (0, 0) and (1, 1).
template <class V>
using Algebra = Tensor<V, 8>;

/// The projection on su(3): (m - m†)/2 without its trace.
template <class V>
FUGACITY_INLINE Algebra<V> algebra_part(const Matrix<V>& m) {
  Algebra<V> x;
  FUGACITY_UNROLL
  for (int k = 0; k < 3; ++k) {
    const Complex<V> entry = Scalar<V>{0.5} * (m[k / 2][k == 0 ? 1 : 2] - conj(m[k == 0 ? 1 : 2][k / 2]));
    x[2 * k] = entry.re;
    x[2 * k + 1] = entry.im;
  }
  const V third = (Scalar<V>{1} / 3) * trace(m).im;
  x[6] = m[0][0].im - third;
  x[7] = m[1][1].im - third;
  return x;
}

template <class V>
FUGACITY_INLINE Matrix<V> as_matrix(const Algebra<V>& x) {
  return {Colour<V>{Complex<V>{V{}, x[6]}, {x[0], x[1]}, {x[2], x[3]}},
          {Complex<V>{-x[0], x[1]}, {V{}, x[7]}, {x[4], x[5]}},
          {Complex<V>{-x[2], x[3]}, {-x[4], x[5]}, {V{}, -x[6] - x[7]}}};
}

/// The squared length -tr X² of an element of su(3).
template <class V>
FUGACITY_INLINE V squared_length(const Algebra<V>& x) {
  V sum = x[6] * x[7];
  FUGACITY_UNROLL
  for (int i = 0; i < 8; ++i) sum += x[i] * x[i];
  return 2 * sum;
}

/// [X, Y]. With the entries a = X_01, b = X_02, c = X_12 and the diagonal i d, it needs a third of the work of X Y - Y
/// X.
template <class V>
FUGACITY_INLINE Algebra<V> commutator(const Algebra<V>& x, const Algebra<V>& y) {
  const Complex<V> xa{x[0], x[1]}, xb{x[2], x[3]}, xc{x[4], x[5]};
  const Complex<V> ya{y[0], y[1]}, yb{y[2], y[3]}, yc{y[4], y[5]};
  // The diagonal turns the entry (i, j) by i (d_i - d_j).
  const Complex<V> a = times_i<1>((x[6] - x[7]) * ya - (y[6] - y[7]) * xa) + yb * conj(xc) - xb * conj(yc);
  const Complex<V> b = times_i<1>((2 * x[6] + x[7]) * yb - (2 * y[6] + y[7]) * xb) + xa * yc - ya * xc;
  const Complex<V> c = times_i<1>((x[6] + 2 * x[7]) * yc - (y[6] + 2 * y[7]) * xc) + conj(ya) * xb - conj(xa) * yb;
  const auto cross = [](const Complex<V>& u, const Complex<V>& v) { return 2 * (u.re * v.im - u.im * v.re); };
  return {a.re, a.im, b.re, b.im, c.re, c.im, cross(xa, ya) + cross(xb, yb), cross(xc, yc) - cross(xa, ya)};
}

/// The Taylor series of exp X to this order. With X = iH, Cayley and Hamilton give H³ = t H + d for the real
/// t = tr H²/2 and d = tr H³/3. So Horner's rule runs on the coefficients of a + b H + c H².
template <int Order, class V>
FUGACITY_INLINE Matrix<V> exponential_series(const Algebra<V>& x) {
  const Matrix<V> anti = as_matrix(x);
  Matrix<V> h;
  FUGACITY_UNROLL
  for (int ij = 0; ij < 9; ++ij) h[ij / 3][ij % 3] = times_i<3>(anti[ij / 3][ij % 3]);
  Matrix<V> square;
  FUGACITY_UNROLL
  for (int ij = 0; ij < 9; ++ij) {
    const int i = ij / 3;
    const int j = ij % 3;
    square[i][j] = j < i ? conj(square[j][i]) : inner(h[j], h[i]);
    if (i == j) square[i][i].im = V{};
  }
  using Real = Scalar<V>;
  const V t = Real{0.5} * trace(square).re;
  const V d = (Real{1} / 3) * inner(square, h).re;
  Complex<V> a{V{} + 1, V{}};
  Complex<V> b{};
  Complex<V> c{};
  FUGACITY_UNROLL
  for (int k = Order; k > 0; --k) {
    const Complex<V> next_a = times_i<1>((d * (Real{1} / k)) * c);
    const Complex<V> next_b = times_i<1>((Real{1} / k) * (a + t * c));
    c = times_i<1>((Real{1} / k) * b);
    b = next_b;
    a = {next_a.re + 1, next_a.im};
  }
  Matrix<V> result{};
  add_to_diagonal(result, a);
  add_product(result, b, h);
  add_product(result, c, square);
  return result;
}

/// exp X = exp(X / 2^k)^(2^k). An unstable trajectory must stay in the group, so that it ends in a rejection.
template <class V>
FUGACITY_CALLED Matrix<V> long_exponential(const Algebra<V>& x, double largest_square) {
  constexpr int kMostHalvings = 40;
  int halvings = 0;
  double scale = 1;
  for (; scale * scale * largest_square > 16 && halvings < kMostHalvings; scale /= 2) ++halvings;
  Matrix<V> result = exponential_series<30>(static_cast<Scalar<V>>(scale) * x);
  FUGACITY_KEEP_LOOP
  for (; halvings > 0; --halvings) result = result * result;
  return result;
}

/// exp X, exact to rounding. The short series suffices for the steps of HMC, and in single precision for stout steps.
template <class V>
FUGACITY_INLINE Matrix<V> exponential(const Algebra<V>& x) {
  const V size = squared_length(x);
  double largest = 0;
  FUGACITY_UNROLL
  for (int lane = 0; lane < kWidth<V>; ++lane)
    largest = largest > get_lane(size, lane) ? largest : get_lane(size, lane);
  constexpr double kShort = std::is_same_v<Scalar<V>, float> ? 3 : 0.15;
  return largest <= kShort ? exponential_series<12>(x) : long_exponential(x, largest);
}

}  // namespace fugacity::FUGACITY_TARGET
