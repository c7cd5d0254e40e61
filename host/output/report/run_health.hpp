// What their histories tell about an ensemble's Markov chains.
#pragma once

#include <string>
#include <vector>

#include "host/campaign/stored_chains.hpp"
#include "host/output/formats/figure.hpp"
#include "host/output/formats/records.hpp"

namespace fugacity {

struct ChainHealth {
  std::string name;  ///< Of the directory.
  Record summary;    ///< Empty if no trajectory follows the thermalisation.
  std::vector<Figure> figures;
  Diagnostics warnings;
};

/// Settings that cannot be used give a warning, since the results do not depend on them.
ChainHealth chain_health(const StoredChains& ensemble);
inline ChainHealth chain_health(const EnsembleDirectory& ensemble) { return chain_health(StoredChains::of(ensemble)); }

}  // namespace fugacity
