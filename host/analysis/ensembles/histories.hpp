// Quantities configuration by configuration, chain after chain.
#pragma once

#include <array>
#include <span>
#include <string>
#include <vector>

#include "host/analysis/ensembles/ensemble.hpp"
#include "host/analysis/taylor/coefficients.hpp"
#include "host/statistics/autocorrelation.hpp"

namespace fugacity {

struct History {
  std::string name;
  std::vector<double> values;
  Autocorrelation autocorrelation;
};

/// The places of the gauge observables among the histories of an ensemble.
enum GaugeHistory { plaquette_history, rectangle_history, polyakov_real_history, polyakov_imaginary_history };

/// The gauge observables, then each configuration's first-order effect on the c_n and c_n^I.
/// `weights` are those of PartitionFunction.
std::vector<History> ensemble_histories(const Ensemble& ensemble, std::span<const Series> weights,
                                        std::span<const Coefficient> coefficients);

/// Im D_n or D_n from the first and from the second half of the replicas. Their difference is noise alone.
/// Empty unless every configuration has D_n, and two replicas in each noisy tier that contributes.
std::array<std::vector<double>, 2> half_replica_histories(const Ensemble& ensemble, int n);

}  // namespace fugacity
