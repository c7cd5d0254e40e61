// Philox4x32-10 from cuRAND. It gives the same bits as that of the CPU target.
#pragma once

#include <curand_philox4x32_x.h>

#include "cuda/api/random_stream.hpp"
#include "cuda/targets/common/qualifiers.hpp"

namespace fugacity::gpu {

FUGACITY_INLINE PhiloxWords philox(const PhiloxWords& counter, std::uint64_t seed) {
  const uint4 bits = curand_Philox4x32_10({counter[0], counter[1], counter[2], counter[3]},
                                          {static_cast<std::uint32_t>(seed), static_cast<std::uint32_t>(seed >> 32)});
  return {bits.x, bits.y, bits.z, bits.w};
}

}  // namespace fugacity::gpu
