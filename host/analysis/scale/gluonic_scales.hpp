// The lengths that an ensemble's gauge fields give, in lattice units. They lie in EnsembleResult::parts.
#pragma once

#include "host/analysis/fitted_value.hpp"

namespace fugacity {

struct GluonicScales {
  FittedValue r0;            ///< r² dV/dr = 1.65
  FittedValue root_tension;  ///< √σ
  FittedValue t0;            ///< t² E = 0.3
  FittedValue w0;            ///< t d(t² E)/dt = 0.3 at t = w_0²
};

}  // namespace fugacity
