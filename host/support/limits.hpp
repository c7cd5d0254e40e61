// Limits on what a user can ask for, well above real use. docs/running.md states them.
#pragma once

#include <fmt/format.h>

#include <cstdint>
#include <string_view>

#include "cuda/api/errors.hpp"

namespace fugacity {

// Run files and tables.
inline constexpr int kMostTextBytes = 1 << 24;
inline constexpr int kMostLineBytes = 1 << 16;
inline constexpr int kMostLines = 1'000'000;
inline constexpr int kMostNesting = 32;
inline constexpr int kMostTableRows = 100'000;
inline constexpr int kMostTableColumns = 1000;
inline constexpr int kMostTableCells = 4'000'000;
inline constexpr int kMostTimeExtents = 32;  ///< Different values of N_t in a table of transitions.

// Lists.
inline constexpr int kMostListItems = 2000;
inline constexpr int kMostValuesOfSetting = 32;  ///< Hasenbusch shifts, or values of the imaginary μ.
inline constexpr int kMostEnsembles = 10'000;

// Counts.
inline constexpr int kMostChains = 10'000;  ///< The chains of one command, in all its ensembles.
inline constexpr int kMostTrajectories = 1'000'000'000;
inline constexpr int kMostConfigurations = 100'000'000;
inline constexpr int kLongestTimeExtent = 10'000;
inline constexpr int kMostSteps = 10'000;
inline constexpr int kLongestTrajectory = 100;
inline constexpr int kMostThreads = 4096;
inline constexpr int kMostChainsPerGpu = 64;
inline constexpr int kMostRepeats = 100'000;

/// Throws InputError if `count` exceeds `limit`. `what` is a plural, such as "mass shifts".
inline void require_at_most(std::uint64_t count, int limit, std::string_view what) {
  if (count > static_cast<std::uint64_t>(limit)) {
    throw InputError(fmt::format("too many {}: {}, and the limit is {}", what, count, limit));
  }
}

}  // namespace fugacity
