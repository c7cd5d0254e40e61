// The Wilson flow and the topological charge of an ensemble.
#pragma once

#include <vector>

#include "host/analysis/fitted_value.hpp"

namespace fugacity {

struct FlowMeans {
  double time = 0;
  Estimate energy;
  Estimate slope;  ///< t d(t² E)/dt
  Estimate charge_squared;
};

/// t_0 and w_0 are among the GluonicScales.
struct FlowResult {
  std::vector<FlowMeans> curve;
  /// Q of each configuration at the end of the flow, where `charge` and `susceptibility` are taken too.
  std::vector<double> charges;
  FittedValue charge;
  FittedValue susceptibility;  ///< ⟨Q²⟩ / N_site
};

}  // namespace fugacity
