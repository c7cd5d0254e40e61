// Names a set of random numbers. They come from Philox4x32-10, so there is no generator state.
#pragma once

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
};

inline constexpr int kMaxReplicas = 1 << 22;

/// Streams that differ in any member are independent.
struct RandomStream {
  std::uint64_t seed = 0;  ///< The Philox key.
  std::uint64_t id = 0;    ///< The trajectory or the configuration.
  Purpose purpose = Purpose::hot_start;
  int replica = 0;  ///< Below kMaxReplicas.
};

/// One number in (0, 1) for a decision of the host, such as the Metropolis test.
double uniform_random(const RandomStream& stream);

}  // namespace fugacity
