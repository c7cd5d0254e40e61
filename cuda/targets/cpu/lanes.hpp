// On the CPU a lane type is one vector register, whose elements are equivalent sites of different sub-lattices.
#pragma once

#include <cstdint>
#include <type_traits>
#include <utility>

#include "cuda/targets/common/qualifiers.hpp"

namespace fugacity::FUGACITY_TARGET {

/// Sites stored side by side: one register of floats, or two of doubles.
inline constexpr int kTile = FUGACITY_TILE;
inline constexpr int kSublattices = kTile;
/// Only a GPU groups the reals of a site, stores spinors in 16 bits, and shares a hop among right-hand sides.
inline constexpr bool kHasGroups = false;
template <class V, class Stored, int Reals>
struct GroupedReals;
using Short = float;
template <int N>
struct ShortComplex;
inline constexpr int kSourcesPerHop = 1;

/// GCC drops the attribute from a bare alias template.
template <class T, int Width>
struct RegisterOf {
  using Type [[gnu::vector_size(sizeof(T) * Width)]] = T;
};
template <class T, int Width>
using Register = typename RegisterOf<T, Width>::Type;

template <class Real>
using Lane = Register<Real, kTile * sizeof(float) / sizeof(Real)>;

template <class V>
using Scalar = std::remove_cvref_t<decltype(std::declval<V>()[0])>;

template <class V>
inline constexpr int kWidth = sizeof(V) / sizeof(Scalar<V>);

template <class To, class From>
FUGACITY_INLINE To convert(From value) {
  return __builtin_convertvector(value, To);
}

/// Loads and stores convert between the stored precision and that of the lanes.
template <class V, class Stored>
FUGACITY_INLINE V load(const Stored* address) {
  return __builtin_convertvector(*reinterpret_cast<const Register<Stored, kWidth<V>>*>(address), V);
}

template <class V, class Stored>
FUGACITY_INLINE void store(Stored* address, V value) {
  using Packed = Register<Stored, kWidth<V>>;
  *reinterpret_cast<Packed*>(address) = __builtin_convertvector(value, Packed);
}

FUGACITY_INLINE Lane<float> word_as_float(Lane<std::int32_t> word) { return convert<Lane<float>>(word); }
FUGACITY_INLINE Lane<float> low_half_as_float(Lane<std::int32_t> word) { return word_as_float(word << 16); }

/// Starts to bring Bytes from `address` on into the cache. The address need not be valid.
template <int Bytes>
FUGACITY_INLINE void prefetch(const void* address) {
  constexpr int kCacheLine = 64;
  FUGACITY_UNROLL
  for (int offset = 0; offset < Bytes; offset += kCacheLine)
    __builtin_prefetch(static_cast<const char*>(address) + offset);
}

/// Tells the compiler which value to spill, where its own choice is poor.
template <class V>
FUGACITY_INLINE void keep_out_of_registers(V& value) {
  asm volatile("" : "+m"(value));
}

/// Makes the compiler finish a value here, before it starts on the next.
template <class V>
FUGACITY_INLINE V in_register(V value) {
#ifdef __x86_64__
  asm volatile("" : "+v"(value));
#elif defined(__aarch64__)
  asm volatile("" : "+w"(value));
#endif
  return value;
}

/// Makes the compiler load again what it would otherwise hold in a register.
FUGACITY_INLINE void forget_loads() { asm volatile("" ::: "memory"); }

template <class V>
FUGACITY_INLINE Scalar<V> get_lane(V value, int lane) {
  return value[lane];
}

template <class V>
FUGACITY_INLINE void set_lane(V& value, int lane, Scalar<V> element) {
  value[lane] = element;
}

/// Lane l of the result is lane l ^ mask of the value.
template <class V>
FUGACITY_INLINE V permute(V value, int mask) {
#ifdef __clang__
  V result{};
  for (int lane = 0; lane < kWidth<V>; ++lane) result[lane] = value[lane ^ mask];
  return result;
#else
  // Moving 32-bit words takes one instruction in both precisions.
  using Words = Register<std::int32_t, kTile>;
  Words order{};
  FUGACITY_UNROLL
  for (int word = 0; word < kTile; ++word) order[word] = word;
  return reinterpret_cast<V>(__builtin_shuffle(reinterpret_cast<Words>(value), order ^ (mask * (kTile / kWidth<V>))));
#endif
}

}  // namespace fugacity::FUGACITY_TARGET
