// What the histories of an ensemble's Markov chains tell about their health.
#pragma once

#include <string>
#include <vector>

#include "host/campaign/stored_chains.hpp"
#include "host/output/figures/figure.hpp"
#include "host/output/formats/records.hpp"

namespace fugacity {

struct ChainHealth {
  std::string name;  ///< The name of the ensemble's directory.
  Record summary;    ///< Empty if no trajectory follows the thermalisation.
  std::vector<Figure> figures;
  Diagnostics warnings;
};

/// Unusable settings of the chains give a warning and no error, since the results do not depend on them.
ChainHealth chain_health(const StoredChains& ensemble);
inline ChainHealth chain_health(const EnsembleDirectory& ensemble) { return chain_health(StoredChains::of(ensemble)); }

}  // namespace fugacity
