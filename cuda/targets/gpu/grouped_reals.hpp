// The solver's fields keep 16 bytes of each site side by side, so that one instruction moves them.
// Their layout is [layer][tile][group][site in tile][real in group]. Reals beyond the last full group lie singly.
#pragma once

#include <cstring>
#include <type_traits>

#include "cuda/targets/gpu/lanes.hpp"

namespace fugacity::gpu {

/// The 32-bit unit of storage: one real, or two in half precision.
template <class Stored>
using StoredUnit = std::conditional_t<std::is_same_v<Stored, __half>, __half2, Stored>;

template <class Unit>
FUGACITY_INLINE Unit part_of(Unit unit, int /*part*/) {
  return unit;
}
FUGACITY_INLINE float part_of(__half2 unit, int part) { return part == 0 ? __low2float(unit) : __high2float(unit); }

template <class Unit, class V>
FUGACITY_INLINE void set_part(Unit& unit, int /*part*/, V value) {
  unit = static_cast<Unit>(value);
}
FUGACITY_INLINE void set_part(__half2& unit, int part, float value) {
  (part == 0 ? unit.x : unit.y) = __float2half(value);
}

/// Keeps the compiler from mixing later constant offsets into this address. They then cost no instruction.
template <class Unit>
FUGACITY_INLINE Unit* computed_once(Unit* address) {
  asm("" : "+l"(address));
  __builtin_assume(__isGlobal(address));
  return address;
}

/// Loads 16 bytes by one instruction. The compiler would split a plain load.
template <bool IsConstant, class Unit>
FUGACITY_INLINE void load_group(Unit* units, const Unit* address) {
  const auto* const group = reinterpret_cast<const uint4*>(address);
  const uint4 bits = IsConstant ? __ldg(group) : __ldca(group);
  std::memcpy(static_cast<void*>(units), &bits, sizeof bits);
}

template <class Unit>
FUGACITY_INLINE void store_group(Unit* address, const Unit* units) {
  uint4 bits;
  std::memcpy(&bits, units, sizeof bits);
  *reinterpret_cast<uint4*>(address) = bits;
}

/// An element in registers, as it was stored. It reads like StoredReals, with indices that are known when compiling.
template <class V, class Stored, int Reals>
struct FetchedReals {
  /// Two reals in 16 bits stay in their word.
  using Unit = StoredUnit<Stored>;
  static constexpr int kPerUnit = sizeof(Unit) / sizeof(Stored);
  Tensor<Unit, Reals / kPerUnit> units;
  int offset = 0;

  [[nodiscard]] FUGACITY_INLINE Unit unit(int i) const { return units[(offset + i) / kPerUnit]; }
  FUGACITY_INLINE V operator[](int i) const { return part_of(unit(i), (offset + i) % kPerUnit); }
  [[nodiscard]] FUGACITY_INLINE FetchedReals from(int i) const { return {units, offset + i}; }
};

/// Where the element of one site lies.
template <class V, class Stored, int Reals>
struct GroupedReals {
  using Fetched = FetchedReals<V, Stored, Reals>;
  using Unit = typename Fetched::Unit;
  static constexpr int kUnits = Reals / Fetched::kPerUnit;
  static constexpr int kGroup = sizeof(uint4) / sizeof(Unit);
  static constexpr int kGrouped = kUnits / kGroup * kGroup;
  Unit* first_group;
  Unit* first_single;  ///< Where unit 0 would be if all lay singly.

  static FUGACITY_INLINE GroupedReals at(Stored* layer, unsigned index) {
    Unit* const start = computed_once(reinterpret_cast<Unit*>(layer));
    const unsigned tile_start = index & ~(kTile - 1U);
    // Offsets in 32 bits take a third of the instructions.
    const unsigned group = index + tile_start / kGroup * (kUnits - kGroup);
    const unsigned single = index + tile_start * (kUnits - 1);
    return {computed_once(start + std::size_t{group} * kGroup), start + single};
  }

  /// Loads the whole element. IsConstant promises that the kernel does not write the field.
  template <bool IsConstant = true>
  [[nodiscard]] FUGACITY_INLINE Fetched fetch() const {
    Fetched element;
    FUGACITY_UNROLL
    for (int i = 0; i < kGrouped; i += kGroup) load_group<IsConstant>(&element.units[i], first_group + i * kTile);
    FUGACITY_UNROLL
    for (int i = kGrouped; i < kUnits; ++i) element.units[i] = first_single[i * kTile];
    return element;
  }

  template <class T>
  FUGACITY_INLINE void write(const T& element) const {
    Tensor<Unit, kUnits> units;
    FUGACITY_UNROLL
    for (int i = 0; i < Reals; ++i) set_part(units[i / Fetched::kPerUnit], i % Fetched::kPerUnit, real_at(element, i));
    FUGACITY_UNROLL
    for (int i = 0; i < kGrouped; i += kGroup) store_group(first_group + i * kTile, &units[i]);
    FUGACITY_UNROLL
    for (int i = kGrouped; i < kUnits; ++i) first_single[i * kTile] = units[i];
  }

  template <int Count>
  FUGACITY_INLINE void prefetch_next() const {}
};

}  // namespace fugacity::gpu
