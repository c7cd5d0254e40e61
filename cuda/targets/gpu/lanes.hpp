// On the GPU a lane type is one thread's scalar, and a warp's sites are stored side by side.
#pragma once

#include <cstdint>
#include <type_traits>

#include "cuda/api/devices.hpp"
#include "cuda/targets/gpu/short_complex.hpp"

namespace fugacity::gpu {

inline constexpr int kTile = 32;
inline constexpr int kSublattices = 1;
/// Whether the solver's fields have the layout of grouped_reals.hpp.
inline constexpr bool kHasGroups = true;

/// The half-precision type that stores the spinors of loose solves (the truncated solver method).
using Short = __half;
inline constexpr int kSourcesPerHop = kSourcesPerGpuThread;

template <class Real>
using Lane = Real;

template <class V>
using Scalar = std::type_identity_t<V>;

template <class V>
inline constexpr int kWidth = 1;

template <class To, class From>
FUGACITY_INLINE To convert(From value) {
  return static_cast<To>(value);
}

template <class V, class Stored>
FUGACITY_INLINE V load(const Stored* address) {
  return static_cast<V>(*address);
}

template <class V, class Stored>
FUGACITY_INLINE void store(Stored* address, V value) {
  *address = static_cast<Stored>(value);
}

/// A conversion takes four times as long as a multiply-add on an A100. So the integer goes into the mantissa of a large
/// number, which is then subtracted. word_as_float loses the last 9 bits.
FUGACITY_INLINE float word_as_float(std::int32_t word) { return __int_as_float((word >> 9) + 0x4fc00000) - 0x1.8p32F; }

/// Converts word << 16 to a float, also through the mantissa of a large number.
FUGACITY_INLINE float low_half_as_float(std::int32_t word) {
  int bits;  // (word & 0xffff) ^ 0x53008000, which the compiler would do in two steps.
  asm("lop3.b32 %0, %1, 0xffff, 0x53008000, 0x6a;" : "=r"(bits) : "r"(word));
  return __int_as_float(bits) - 0x1.01p39F;
}

/// A GPU needs no prefetch, since other warps hide the latency.
template <int Bytes>
FUGACITY_INLINE void prefetch(const void* /*address*/) {}

template <class V>
FUGACITY_INLINE void keep_out_of_registers(V& /*value*/) {}

template <class V>
FUGACITY_INLINE V get_lane(V value, int /*lane*/) {
  return value;
}

template <class V>
FUGACITY_INLINE void set_lane(V& value, int /*lane*/, Scalar<V> element) {
  value = element;
}

template <class V>
FUGACITY_INLINE V permute(V value, int /*mask*/) {
  return value;
}

}  // namespace fugacity::gpu
