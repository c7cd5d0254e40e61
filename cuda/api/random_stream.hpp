// Names a set of random numbers. They come from Philox4x32-10, so there is no generator state.
#pragma once

#include <array>
#include <cstdint>

namespace fugacity {

/// What random numbers are for. The values enter the Philox counter, so stored results depend on them.
enum class Purpose : std::uint32_t {
  hot_start = 0,
  momenta = 1,
  pseudofermion = 2,
  metropolis = 3,
  first_tier_noise = 4,
  second_tier_noise = 5,
  solver_shadow = 6,
  first_tier_correction = 7,
  second_tier_correction = 8,
  meson_source = 9,
  condensate_noise = 10,
  first_tier_slice = 11,
  second_tier_slice = 12,
  pressure_noise = 13,
  heat_bath = 14,
};

inline constexpr int kMaxReplicas = 1 << 22;

/// Streams that differ in any member are independent.
struct RandomStream {
  std::uint64_t seed = 0;  ///< The Philox key.
  std::uint64_t id = 0;    ///< The number of the trajectory or of the configuration.
  Purpose purpose = Purpose::hot_start;
  int replica = 0;  ///< The number of the noise vector, below kMaxReplicas.
};

using PhiloxWords = std::array<std::uint32_t, 4>;

/// The counter for one draw of a stream. `site` is the lexicographic site number, and `draw` < 64 counts the draws at
/// that site.
constexpr PhiloxWords philox_counter(const RandomStream& stream, int site, int draw) {
  const std::uint32_t use = static_cast<std::uint32_t>(stream.purpose) << 28 | static_cast<std::uint32_t>(draw) << 22 |
                            static_cast<std::uint32_t>(stream.replica);
  return {static_cast<std::uint32_t>(site), use, static_cast<std::uint32_t>(stream.id),
          static_cast<std::uint32_t>(stream.id >> 32)};
}

/// A number in (0, 1) from 52 of the bits.
constexpr double unit_interval(std::uint32_t low, std::uint32_t high) {
  return (static_cast<double>((static_cast<std::uint64_t>(high) << 32 | low) >> 12) + 0.5) * 0x1p-52;
}

/// One number in (0, 1) for a decision of the host, such as the Metropolis test.
double uniform_random(const RandomStream& stream);

}  // namespace fugacity
