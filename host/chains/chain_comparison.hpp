// Outside fields get their couplings from the user, so smeared fields, or those of another β, can pass for one
// ensemble.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "host/chains/field_chains.hpp"

namespace fugacity {

/// Chains that may be one ensemble.
struct ChainGroup {
  std::vector<FieldChain> chains;
  std::size_t configurations = 0;
  std::string description;  ///< Such as "'cfg/conf.*' with plaquette 0.65321".
};

/// Separates chains on one lattice whose plaquettes lie far apart, or whose headers or paths state different couplings.
/// Our own chains and those that the user vouches for stay together. The largest group comes first.
std::vector<ChainGroup> separate_ensembles(std::vector<FieldChain> chains, std::span<const Measurement> fields);

/// What is suspect in the outside chains of a group, but not evidently wrong: other couplings in a path, a jump of
/// the plaquette within a chain, or short chains that differ in it.
Diagnostics doubts_about(const ChainGroup& group, std::span<const Measurement> fields);

}  // namespace fugacity
