// Chains that leave one field are independent only once they have forgotten it.
#pragma once

#include <cstdint>
#include <span>

#include "host/diagnostics/diagnostics.hpp"

namespace fugacity {

/// The start file of a chain. Both members are 0 for a hot or cold start, and where they are unknown.
struct ChainOrigin {
  std::uint64_t checksum = 0;
  std::uint64_t parent = 0;  ///< The id of the chain that made that field.
};

/// The part of a chain that enters an average.
struct ChainStretch {
  std::uint64_t id = 0;
  ChainOrigin origin;
  std::int64_t first = 0;  ///< Its first trajectory, counted from the start, with thermalisation.
  std::int64_t last = 0;
};

struct ForkDoubt {
  int shortfall = 0;  ///< How many times as long the chains must be. 0 if there is no doubt.
  Remark text{};
};

/// Doubts chains that share their start, or of which one starts on the other. They forget that field within 3 τ_int and
/// 20 trajectories, and at most a tenth of each stretch may lie before that. `tau` is in trajectories.
ForkDoubt doubt_about_forks(std::span<const ChainStretch> chains, double tau);

}  // namespace fugacity
