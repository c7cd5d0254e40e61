// On the GPU a lane type is one thread's scalar, and a warp's sites are stored side by side.
#pragma once

#include <type_traits>

#include "cuda/targets/qualifiers.hpp"

namespace fugacity::gpu {

inline constexpr int kTile = 32;
inline constexpr int kSublattices = 1;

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

/// Other warps hide the latency here.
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
