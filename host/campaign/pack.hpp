// Packs: measurements and the histories of their chains in one file, which every analysis reads like a directory.
#pragma once

#include <filesystem>
#include <span>

#include "host/campaign/stored_chains.hpp"

namespace fugacity {

struct PackSummary {
  std::size_t measurements = 0;
  std::size_t chains = 0;
  std::size_t trajectories = 0;  ///< In all chains, including thermalisation.
};

struct PackOptions {
  bool keeps_densities = false;  ///< Keep the densities at every site, which no analysis needs.
  /// Round the noisy numbers of the histories, but for the terms of the action, to 1/64 or less of their usual change
  /// from one trajectory to the next. A history then takes about a quarter of the space. Measurements keep every bit.
  bool rounds_histories = false;
};

/// Packs all that an analysis of `inputs` would read, and leaves them as they are. It replaces `pack` atomically, and
/// reads it back. Throws InputError for a damaged measurement, or for a name by which no search would find the pack.
PackSummary write_pack(std::span<const std::filesystem::path> inputs, const std::filesystem::path& pack);
PackSummary write_pack(std::span<const std::filesystem::path> inputs, const std::filesystem::path& pack,
                       const PackOptions& options);
/// As write_pack with PackOptions::keeps_densities.
PackSummary write_pack_with_densities(std::span<const std::filesystem::path> inputs, const std::filesystem::path& pack);

/// The chains in the packs in or below these paths.
std::vector<StoredChains> packed_chains(std::span<const std::filesystem::path> paths);

}  // namespace fugacity
