// The traces, configuration by configuration.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "host/analysis/ensembles/histories.hpp"
#include "host/analysis/taylor/coefficients.hpp"

namespace fugacity {

/// Each configuration's first-order effect on the c_n and c_n^I. `weights` are those of PartitionFunction.
std::vector<History> coefficient_histories(const Ensemble& ensemble, std::span<const Series> weights,
                                           std::span<const Coefficient> coefficients);

/// Im D_n or D_n from the first and from the second half of the replicas. Their difference is noise alone.
/// Empty unless every configuration has D_n, and two replicas in each noisy tier that contributes.
std::array<std::vector<double>, 2> half_replica_histories(const Ensemble& ensemble, int n);

}  // namespace fugacity
