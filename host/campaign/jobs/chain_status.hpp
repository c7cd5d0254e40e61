// How far an ensemble's chains have come, and how they run.
#pragma once

#include "host/campaign/ensemble_directory.hpp"
#include "host/hmc/rational.hpp"
#include "host/hmc/summary.hpp"

namespace fugacity {

struct ChainStatus {
  EnsembleDirectory ensemble;
  HmcSummary summary;
  HmcSettings tuned;             ///< The HMC settings with what the tuning has chosen.
  std::int64_t thermalized = 0;  ///< Trajectories of thermalisation, in all chains.
  std::int64_t planned = 0;      ///< The planned trajectories after thermalisation, in all chains.
  /// For each chain with a strange quark: the eigenvalues of |Q| that it has met, and its rational functions.
  std::vector<std::pair<SpectralRange, RationalPlan>> rational;
  std::optional<std::filesystem::path> last_field;  ///< The newest saved field of the first chain that has one.

  ChainStatus(EnsembleDirectory directory, std::span<const ChainState> chains);
  explicit ChainStatus(const EnsembleDirectory& directory);
};

}  // namespace fugacity
