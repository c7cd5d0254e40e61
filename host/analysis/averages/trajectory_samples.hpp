// The gauge observables of every trajectory of an ensemble, which are many more samples than its configurations.
#pragma once

#include <optional>
#include <vector>

#include "host/analysis/results.hpp"

namespace fugacity {

struct TrajectorySamples {
  std::vector<GaugeObservables> fields;
  std::vector<int> chain_lengths;

  /// Empty unless all chains have a history, and the options allow its use: trajectories have no reweighting factors,
  /// and a bin size counts configurations.
  static std::optional<TrajectorySamples> of(const Ensemble& ensemble, const AnalysisOptions& options);

  /// The sampling for a quantity with these values on `fields`. Near the transition every quantity follows the slow
  /// |L|, so its τ_int counts too. The centre sector does not matter.
  [[nodiscard]] Sampling sampling_for(std::span<const double> values) const;
};

/// The mean and the susceptibility of |L|, from every trajectory if possible. `sampling` is that of the configurations.
PolyakovModulus polyakov_modulus(const Ensemble& ensemble, const AnalysisOptions& options, const Sampling& sampling);

}  // namespace fugacity
