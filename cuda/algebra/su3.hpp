// Colour vectors and 3×3 matrices.
#pragma once

#include <cmath>
#include <complex>

#include "cuda/targets/common/tensor.hpp"
#include "cuda/targets/target.hpp"

namespace fugacity::FUGACITY_TARGET {

inline Complex<float> as_single(std::complex<double> z) {
  return {static_cast<float>(z.real()), static_cast<float>(z.imag())};
}

template <class V>
using Colour = Tensor<Complex<V>, 3>;
/// A colour matrix, as [row][column].
template <class V>
using Matrix = Tensor<Colour<V>, 3>;

template <class V>
FUGACITY_INLINE void add_to_diagonal(Matrix<V>& m, const Complex<V>& z) {
  FUGACITY_UNROLL
  for (int i = 0; i < 3; ++i) m[i][i] += z;
}

template <class V>
FUGACITY_INLINE Matrix<V> identity() {
  Matrix<V> m{};
  add_to_diagonal(m, {V{} + 1, V{}});
  return m;
}

template <class V>
FUGACITY_INLINE Matrix<V> adjoint(const Matrix<V>& m) {
  Matrix<V> result;
  FUGACITY_UNROLL
  for (int k = 0; k < 9; ++k) result[k / 3][k % 3] = conj(m[k % 3][k / 3]);
  return result;
}

template <class V>
FUGACITY_INLINE Complex<V> trace(const Matrix<V>& m) {
  return m[0][0] + m[1][1] + m[2][2];
}

template <class V>
struct EntriesOf {
  const Matrix<V>& matrix;
  FUGACITY_INLINE Complex<V> operator()(int i, int j) const { return matrix[i][j]; }
};

template <class V>
struct AdjointOf {
  const Matrix<V>& matrix;
  FUGACITY_INLINE Complex<V> operator()(int i, int j) const { return conj(matrix[j][i]); }
};

/// Row i of the product a b. The factors give their entries by (row, column).
template <class A, class B>
FUGACITY_INLINE auto product_row(A a, B b, int i) {
  Colour<decltype(a(0, 0).re)> row{a(i, 0) * b(0, 0), a(i, 0) * b(0, 1), a(i, 0) * b(0, 2)};
  FUGACITY_UNROLL
  for (int kj = 3; kj < 9; ++kj) add_product(row[kj % 3], a(i, kj / 3), b(kj / 3, kj % 3));
  return row;
}

template <class V, class A, class B>
FUGACITY_INLINE void add_product_row(Colour<V>& row, A a, B b, int i) {
  FUGACITY_UNROLL
  for (int kj = 0; kj < 9; ++kj) add_product(row[kj % 3], a(i, kj / 3), b(kj / 3, kj % 3));
}

template <class A, class B>
FUGACITY_CALLED auto matrix_product(A a, B b) {
  Matrix<decltype(a(0, 0).re)> product;
  FUGACITY_UNROLL
  for (int i = 0; i < 3; ++i) product[i] = product_row(a, b, i);
  return product;
}

template <class V>
FUGACITY_INLINE Matrix<V> operator*(const Matrix<V>& a, const Matrix<V>& b) {
  return matrix_product(EntriesOf<V>{a}, EntriesOf<V>{b});
}

/// m += a b†.
template <class V>
FUGACITY_INLINE void add_outer_product(Matrix<V>& m, const Colour<V>& a, const Colour<V>& b) {
  FUGACITY_UNROLL
  for (int k = 0; k < 9; ++k) add_product(m[k / 3][k % 3], a[k / 3], conj(b[k % 3]));
}

/// The projection on su(3): (m - m†)/2 without its trace.
template <class V>
FUGACITY_INLINE Matrix<V> traceless_antihermitian(const Matrix<V>& m) {
  Matrix<V> result = Scalar<V>{0.5} * (m - adjoint(m));
  add_to_diagonal(result, (Scalar<V>{-1} / 3) * trace(result));
  return result;
}

template <class V>
FUGACITY_INLINE V square_root(V value) {
  for (int lane = 0; lane < kWidth<V>; ++lane) set_lane(value, lane, std::sqrt(get_lane(value, lane)));
  return value;
}

template <class V>
FUGACITY_INLINE Colour<V> normalized(const Colour<V>& v) {
  return (1 / square_root(norm2(v))) * v;
}

/// Projects on SU(3) by Gram-Schmidt on the first two rows; the third is the conjugate of their cross product.
template <class V>
FUGACITY_INLINE Matrix<V> project_on_su3(const Matrix<V>& m) {
  Matrix<V> u;
  u[0] = normalized(m[0]);
  u[1] = m[1];
  add_product(u[1], -1.0 * inner(u[0], m[1]), u[0]);
  u[1] = normalized(u[1]);
  FUGACITY_UNROLL
  for (int i = 0; i < 3; ++i) {
    u[2][i] = conj(u[0][(i + 1) % 3] * u[1][(i + 2) % 3] - u[0][(i + 2) % 3] * u[1][(i + 1) % 3]);
  }
  return u;
}

}  // namespace fugacity::FUGACITY_TARGET
