// The options of the chiral condensate, and what a measurement keeps of it.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "cuda/api/queries/scalar_traces.hpp"
#include "host/model/probing_scheme.hpp"

namespace fugacity {

struct CondensateOptions {
  bool is_wanted = false;
  std::string dilution = "auto";
  int replicas = 4;
};

/// The names under which earlier versions have these types.
using CondensateScheme = ProbingScheme;
using CondensatePlan = ProbingPlan;

/// The scalar traces of one flavour on one field.
struct CondensateData {
  ProbingScheme scheme;
  std::vector<ScalarTraces> replicas;  ///< One for each noise vector. Empty if the condensate was not measured.
  /// [replica][k][spatial site]: the terms of tr M⁻¹, and with the derivatives those of its first derivative in μ.
  /// Later replicas, or all, may lack them.
  std::vector<std::vector<float>> densities{};
  std::vector<std::vector<double>> boxes{};  ///< The result of scalar_box_moments. It may be empty.
  bool keeps_densities = false;  ///< Whether the replicas are measured with densities. Every rank knows this.

  [[nodiscard]] ScalarTraces mean() const;
  /// The noise variance of the mean of tr M⁻¹ over the replicas.
  [[nodiscard]] double noise_variance() const;
};

/// The sum of the parts, times `factor`.
ScalarTraces sum_of(std::span<const ScalarTraces> parts, double factor = 1);

}  // namespace fugacity
