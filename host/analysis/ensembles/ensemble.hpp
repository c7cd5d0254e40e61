// Sorts measurements into ensembles and Markov chains.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "host/model/measurement.hpp"
#include "host/statistics/sample_weights.hpp"

namespace fugacity {

/// Where a configuration stands in its chain, be that one of this program or of another.
struct ChainPlace {
  std::string chain;  ///< As FieldChain::name.
  std::string file;
  std::optional<std::int64_t> trajectory;  ///< Empty if neither headers nor names number the chain.
};

struct Ensemble {
  Couplings parameters;
  /// Chain after chain, each by trajectory. In a chain, all have a position or none has.
  std::vector<Measurement> configurations;
  std::vector<int> chain_lengths;
  Diagnostics notes;  ///< What was left out, or looks wrong.
  /// Whether this ensemble only adds a quenched strange quark to fields that are all in another ensemble too. Scans and
  /// fits take that other one.
  bool is_supplement = false;
  std::vector<ChainPlace> places{};  ///< One for each configuration.
  SampleWeights weights{};           ///< The reweighting factors of the configurations, with the mean 1.
  std::vector<std::string> weight_files{};

  /// The configurations of each chain.
  [[nodiscard]] std::vector<std::span<const Measurement>> chains() const;
};

/// Ensembles by rising extents, β, K, c_SW and c1, without the first `skip` configurations of each chain. Of several
/// measurements of one configuration one without a doubt is kept, then the one with the highest order, then an exact
/// one, then the one with most solves. It takes observables that it lacks from the others. Chains that are evidently
/// not one ensemble are kept apart, although their parameters are equal. Throws InputError if a measurement is
/// malformed, or if nothing is left of an ensemble.
std::vector<Ensemble> group_into_ensembles(std::vector<Measurement> measurements, int skip);

}  // namespace fugacity
