// The Markov chains of an ensemble without their fields, from its directory or from a pack.
#pragma once

#include <string>
#include <vector>

#include "host/campaign/ensemble_directory.hpp"
#include "host/hmc/checkpoint.hpp"

namespace fugacity {

struct StoredChains {
  std::string name;  ///< The name of the ensemble's directory.
  Settings settings;
  std::vector<ChainState> chains;
  bool is_rounded = false;  ///< A pack has rounded the histories, as PackOptions::rounds_histories describes.

  /// Reads the checkpoints. A chain without a sound checkpoint gets a warning and an empty history.
  static StoredChains of(const EnsembleDirectory& ensemble);

  [[nodiscard]] std::size_t trajectories() const;
};

/// Leaves out each ensemble whose chains all occur in another, and go as far there. Of equal ones it keeps the first.
std::vector<StoredChains> without_copies(std::vector<StoredChains> all);

std::vector<StoredChains> chains_in_pack(const std::filesystem::path& pack);
void add_to_pack(const StoredChains& stored, hdf5::Group& pack);

/// The last part of the path, also of one such as "." or "results/".
std::string directory_name(const std::filesystem::path& directory);

}  // namespace fugacity
