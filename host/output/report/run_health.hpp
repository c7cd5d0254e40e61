// What the checkpoints of an ensemble's directory tell about its Markov chains.
#pragma once

#include <string>
#include <vector>

#include "host/campaign/ensemble_directory.hpp"
#include "host/output/formats/figure.hpp"
#include "host/output/formats/records.hpp"

namespace fugacity {

struct ChainHealth {
  std::string name;  ///< Of the directory.
  Record summary;    ///< Empty if no trajectory follows the thermalisation.
  std::vector<Figure> figures;
  std::vector<std::string> warnings;
};

/// A checkpoint that cannot be read gives a warning, since the results do not depend on it.
ChainHealth chain_health(const EnsembleDirectory& ensemble);

/// The last part of the path, also of one such as "." or "results/".
std::string directory_name(const std::filesystem::path& directory);

}  // namespace fugacity
