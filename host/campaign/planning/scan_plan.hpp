// The ensembles that the last `run` in a directory was given, so that those which have not begun are known.
#pragma once

#include <filesystem>
#include <span>
#include <vector>

#include "host/campaign/ensemble_directory.hpp"

namespace fugacity {

struct PlannedEnsemble {
  std::filesystem::path path;
  std::int64_t trajectories = 0;  ///< Those of all chains, including thermalisation.
  std::int64_t configurations = 0;
};

void store_scan_plan(const std::filesystem::path& root, std::span<const EnsembleDirectory> ensembles);

/// The ensembles of the plans in or below `root` that have no settings yet.
std::vector<PlannedEnsemble> waiting_ensembles(const std::filesystem::path& root);

}  // namespace fugacity
