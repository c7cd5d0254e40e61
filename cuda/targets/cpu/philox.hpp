// Philox4x32-10 from Random123. It gives the same bits as cuRAND's.
#pragma once

#include <Random123/philox.h>

#include "cuda/api/random_stream.hpp"

namespace fugacity::FUGACITY_TARGET {

inline PhiloxWords philox(const PhiloxWords& counter, std::uint64_t seed) {
  const auto bits = r123::Philox4x32()({{counter[0], counter[1], counter[2], counter[3]}},
                                       {{static_cast<std::uint32_t>(seed), static_cast<std::uint32_t>(seed >> 32)}});
  return {bits[0], bits[1], bits[2], bits[3]};
}

}  // namespace fugacity::FUGACITY_TARGET
