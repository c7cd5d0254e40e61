// 16-bit fixed-point storage for the matrix of the single-precision iterations, whose speed is that of the memory.
// Two reals in [-1, 1] share a 32-bit word, so unpacking takes no shuffles and a warp still reads whole sectors.
#pragma once

#include <cstdint>
#include <type_traits>

#include "cuda/lattice/field.hpp"

namespace fugacity::FUGACITY_TARGET {

using Word = std::int32_t;

/// Whether the matrix for this working precision is packed.
template <class Real>
inline constexpr bool kIsPacked = std::is_same_v<Real, float>;

template <class V>
using PackedMatrix = Tensor<V, kReals<Matrix<float>> / 2>;
template <class V>
using PackedClover = Tensor<V, kReals<Clover<float>> / 2>;

inline constexpr float kPackedRange = 32766;
inline constexpr int kHalfWord = 1 << 16;
/// PackedReals are the original values divided by this.
inline constexpr float kPackedUnit = 1 / (kPackedRange * kHalfWord);

/// Reads the two reals of each word. The first real lies in the high half, and is read as the whole word, which spares
/// a mask. The second is read as the word shifted up by 16 bits.
template <class Words>
struct PackedRealsOf {
  Words words;
  FUGACITY_INLINE Lane<float> operator[](int i) const {
    return i % 2 == 0 ? word_as_float(words[i / 2]) : low_half_as_float(words[i / 2]);
  }
  [[nodiscard]] FUGACITY_INLINE PackedRealsOf from(int i) const { return {words.from(i / 2)}; }
};
using PackedReals = PackedRealsOf<StoredReals<Lane<Word>, Word>>;

template <class Words>
FUGACITY_INLINE auto unpack(const Words& words) {
  return PackedRealsOf<decltype(words.fetch())>{words.fetch()};
}
FUGACITY_INLINE StoredReals<Lane<double>, double> unpack(const StoredReals<Lane<double>, double>& reals) {
  return reals;
}

/// Packs two reals into a word. Reading the first real includes the bits of the second, so their value is taken off
/// before it is rounded.
FUGACITY_INLINE Tensor<Lane<Word>, 1> pack(Lane<float> first, Lane<float> second) {
  const auto nearest = [](Lane<float> x) { return convert<Lane<Word>>(x + (kHalfWord + 0.5F)) - kHalfWord; };
  const Lane<Word> low = nearest(kPackedRange * second) & (kHalfWord - 1);
  return {nearest(kPackedRange * first - convert<Lane<float>>(low) / static_cast<float>(kHalfWord)) << 16 | low};
}

/// Stores factor × the element whose reals `source` gives.
template <template <class> class Packed, class Reals>
FUGACITY_INLINE void write_packed(View<Packed, Word> target, int layer, int index, const Reals& source,
                                  Lane<float> factor) {
  Packed<Lane<Word>> words;
  FUGACITY_LOOP_ON_CPU
  for (int k = 0; k < target.kComponents; ++k) words[k] = pack(factor * source[2 * k], factor * source[2 * k + 1])[0];
  target.write(layer, index, words);
}

}  // namespace fugacity::FUGACITY_TARGET
