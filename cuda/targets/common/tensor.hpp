// Complex numbers and fixed-size arrays over a lane type V, with the element-wise operations that they all share.
#pragma once

#include "cuda/targets/common/qualifiers.hpp"

namespace fugacity::FUGACITY_TARGET {

template <class V>
struct Complex {
  V re;
  V im;
};

template <class T, int N>
struct Tensor {
  T elements[N];  // NOLINT(modernize-avoid-c-arrays): plain storage that both compilers keep in registers
  constexpr T& operator[](int i) { return elements[i]; }
  constexpr const T& operator[](int i) const { return elements[i]; }
};

/// The lane type at the bottom of T, and how many of them T holds.
template <class T>
struct Structure {
  using Value = T;
  static constexpr int kReals = 1;
};
template <class V>
struct Structure<Complex<V>> {
  using Value = V;
  static constexpr int kReals = 2;
};
template <class T, int N>
struct Structure<Tensor<T, N>> {
  using Value = typename Structure<T>::Value;
  static constexpr int kReals = N * Structure<T>::kReals;
};

template <class T>
using ValueOf = typename Structure<T>::Value;
template <class T>
inline constexpr int kReals = Structure<T>::kReals;

template <class T>
concept Composite = kReals<T> >
1 || requires(T t) { t.elements; };

/// The i-th real number of an element, in storage order.
template <class T>
FUGACITY_INLINE auto& real_at(T& element, [[maybe_unused]] int i) {
  if constexpr (requires { element.elements; }) {
    constexpr int kInner = sizeof(element[0]) / sizeof(real_at(element[0], 0));
    return real_at(element[i / kInner], i % kInner);
  } else if constexpr (requires { element.re; }) {
    return i == 0 ? element.re : element.im;
  } else {
    return element;
  }
}

template <Composite T>
FUGACITY_INLINE T& operator+=(T& a, const T& b) {
  FUGACITY_UNROLL
  for (int i = 0; i < kReals<T>; ++i) real_at(a, i) += real_at(b, i);
  return a;
}

template <Composite T>
FUGACITY_INLINE T& operator-=(T& a, const T& b) {
  FUGACITY_UNROLL
  for (int i = 0; i < kReals<T>; ++i) real_at(a, i) -= real_at(b, i);
  return a;
}

template <Composite T>
FUGACITY_INLINE T operator+(const T& a, const T& b) {
  T sum;
  FUGACITY_UNROLL
  for (int i = 0; i < kReals<T>; ++i) real_at(sum, i) = real_at(a, i) + real_at(b, i);
  return sum;
}

template <Composite T>
FUGACITY_INLINE T operator-(const T& a, const T& b) {
  T difference;
  FUGACITY_UNROLL
  for (int i = 0; i < kReals<T>; ++i) real_at(difference, i) = real_at(a, i) - real_at(b, i);
  return difference;
}

/// The product with a real factor, which is a scalar or one value per lane.
template <class Factor, Composite T>
requires(!Composite<Factor>) FUGACITY_INLINE T operator*(Factor factor, const T& a) {
  T product;
  FUGACITY_UNROLL
  for (int i = 0; i < kReals<T>; ++i) real_at(product, i) = factor * real_at(a, i);
  return product;
}

template <class V>
FUGACITY_INLINE Complex<V> conj(const Complex<V>& z) {
  return {z.re, -z.im};
}

/// i^Power z.
template <int Power, class V>
FUGACITY_INLINE Complex<V> times_i(const Complex<V>& z) {
  if constexpr (Power % 4 == 0) return z;
  if constexpr (Power % 4 == 1) return {-z.im, z.re};
  if constexpr (Power % 4 == 2) return {-z.re, -z.im};
  if constexpr (Power % 4 == 3) return {z.im, -z.re};
}

/// In the products below, `a` may be one scalar for all lanes.
template <class A, class V>
FUGACITY_INLINE Complex<V> operator*(const Complex<A>& a, const Complex<V>& b) {
  return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

/// sum += a b, written so that it becomes four fused multiply-adds.
template <class A, class V>
FUGACITY_INLINE void add_product(Complex<V>& sum, const Complex<A>& a, const Complex<V>& b) {
  sum.re = sum.re + a.re * b.re - a.im * b.im;
  sum.im = sum.im + a.re * b.im + a.im * b.re;
}

template <class A, class T, int N>
FUGACITY_INLINE void add_product(Tensor<T, N>& sum, const Complex<A>& a, const Tensor<T, N>& b) {
  FUGACITY_UNROLL
  for (int i = 0; i < N; ++i) add_product(sum[i], a, b[i]);
}

/// a† b.
template <class V>
FUGACITY_INLINE Complex<V> inner(const Complex<V>& a, const Complex<V>& b) {
  return conj(a) * b;
}

template <class T, int N>
FUGACITY_INLINE Complex<ValueOf<T>> inner(const Tensor<T, N>& a, const Tensor<T, N>& b) {
  auto sum = inner(a[0], b[0]);
  FUGACITY_UNROLL
  for (int i = 1; i < N; ++i) {
    if constexpr (kReals<T> == 2) {
      add_product(sum, conj(a[i]), b[i]);
    } else {
      sum += inner(a[i], b[i]);
    }
  }
  return sum;
}

/// a† a.
template <Composite T>
FUGACITY_INLINE ValueOf<T> norm2(const T& a) {
  return inner(a, a).re;
}

template <class V>
FUGACITY_INLINE Complex<V> operator/(const Complex<V>& a, const Complex<V>& b) {
  return (1 / norm2(b)) * inner(b, a);
}

}  // namespace fugacity::FUGACITY_TARGET
