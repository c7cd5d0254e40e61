// The Hermitian 6×6 matrices of which the clover term has two per site, one for each chirality.
// Rows and columns are 3 × spin + colour.
#pragma once

#include <type_traits>

#include "cuda/algebra/spinor.hpp"

namespace fugacity::FUGACITY_TARGET {

inline constexpr int kBlockSize = 6;

/// One block as 36 reals: the diagonal, then the complex entries below it row by row.
template <class V>
using CloverBlock = Tensor<V, kBlockSize * kBlockSize>;
template <class V>
using Clover = Tensor<CloverBlock<V>, 2>;

/// Where the real part of entry (i, j), i > j, is stored.
constexpr int lower_entry(int i, int j) { return kBlockSize + i * (i - 1) + 2 * j; }

/// Entry (i, j) of a block. `block` is anything that gives the stored reals by [].
template <class V, class Block>
FUGACITY_INLINE Complex<V> entry(const Block& block, int i, int j) {
  if (i == j) return {block[i], V{}};
  const int place = i > j ? lower_entry(i, j) : lower_entry(j, i);
  return {block[place], i > j ? block[place + 1] : -block[place + 1]};
}

/// Sets entry (i, j) for i ≥ j, and with it the conjugate entry (j, i).
template <class V>
FUGACITY_INLINE void set_entry(CloverBlock<V>& block, int i, int j, const Complex<V>& value) {
  if (i == j) {
    block[i] = value.re;
  } else {
    block[lower_entry(i, j)] = value.re;
    block[lower_entry(i, j) + 1] = value.im;
  }
}

template <class V, class Block>
FUGACITY_INLINE HalfSpinor<V> apply_block(const Block& block, const HalfSpinor<V>& in) {
  HalfSpinor<V> out;
  FUGACITY_UNROLL
  for (int i = 0; i < kBlockSize; ++i) {
    out[i / 3][i % 3] = block[i] * in[i / 3][i % 3];
    FUGACITY_UNROLL
    for (int j = 0; j < kBlockSize; ++j) {
      if (j >= i) continue;
      const auto a = entry<std::remove_cvref_t<decltype(block[0])>>(block, i, j);
      add_product(out[i / 3][i % 3], a, in[j / 3][j % 3]);
      add_product(out[j / 3][j % 3], conj(a), in[i / 3][i % 3]);
    }
  }
  return out;
}

/// Inverts the block in place and returns the determinant. Sweeping pivot k of a Hermitian matrix keeps it Hermitian:
/// a_ij → a_ij - a_ik a_kj / a_kk, a_ik → a_ik / a_kk, a_kk → -1 / a_kk. All six sweeps leave minus the inverse.
/// The clover term is close to 1, so there is no pivoting.
template <class V>
FUGACITY_INLINE V invert(CloverBlock<V>& block) {
  V determinant = V{} + 1;
  FUGACITY_UNROLL
  for (int k = 0; k < kBlockSize; ++k) {
    determinant *= block[k];
    const V reciprocal = 1 / block[k];
    Tensor<Complex<V>, kBlockSize> column;
    FUGACITY_UNROLL
    for (int i = 0; i < kBlockSize; ++i) column[i] = entry<V>(block, i, k);
    FUGACITY_UNROLL
    for (int ij = 0; ij < kBlockSize * kBlockSize; ++ij) {
      const int i = ij / kBlockSize;
      const int j = ij % kBlockSize;
      if (j > i) continue;
      if (i == k || j == k) {
        set_entry(block, i, j, i == j ? Complex<V>{-reciprocal, V{}} : reciprocal * entry<V>(block, i, j));
      } else {
        set_entry(block, i, j, entry<V>(block, i, j) - (reciprocal * column[i]) * conj(column[j]));
      }
    }
  }
  block = Scalar<V>{-1} * block;
  return determinant;
}

}  // namespace fugacity::FUGACITY_TARGET
