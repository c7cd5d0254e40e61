// Complex numbers in 16-bit floats, one for each of N right-hand sides. Spins are projected in these, which takes half
// the additions and half the conversions.
#pragma once

#include <cuda_fp16.h>

#include "cuda/targets/common/tensor.hpp"

namespace fugacity::gpu {

template <int N>
struct ShortComplex {
  __half2 pairs[N];

  /// V has a float for each right-hand side in `values`.
  template <class V>
  FUGACITY_INLINE operator Complex<V>() const {
    Complex<V> z;
    FUGACITY_UNROLL
    for (int n = 0; n < N; ++n) {
      z.re.values[n] = __low2float(pairs[n]);
      z.im.values[n] = __high2float(pairs[n]);
    }
    return z;
  }
};

template <int N>
FUGACITY_INLINE ShortComplex<N> operator+(ShortComplex<N> a, const ShortComplex<N>& b) {
  FUGACITY_UNROLL
  for (int n = 0; n < N; ++n) a.pairs[n] = __hadd2(a.pairs[n], b.pairs[n]);
  return a;
}

template <int Power, int N>
FUGACITY_INLINE ShortComplex<N> times_i(ShortComplex<N> z) {
  FUGACITY_UNROLL
  for (__half2& pair : z.pairs) {
    if (Power % 2 == 1) pair = __hmul2(__lowhigh2highlow(pair), __floats2half2_rn(-1, 1));
    if (Power % 4 >= 2) pair = __hneg2(pair);
  }
  return z;
}

}  // namespace fugacity::gpu
