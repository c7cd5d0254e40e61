// The lengths that an ensemble's gauge fields give, in units of a_s.
#pragma once

#include "host/analysis/ensembles/spacings.hpp"
#include "host/analysis/fitted_value.hpp"

namespace fugacity {

/// Whether the lattice is physically at least as long in time as in space.
inline bool is_cold(const Couplings& couplings) {
  return inverse_temperature(couplings) >= couplings.extents.smallest_spatial();
}

inline Remark doubt_about_coldness(const Couplings& couplings) {
  return remark_if(!is_cold(couplings), Code::not_cold);
}

struct GluonicScales {
  FittedValue r0;            ///< r² dV/dr = 1.65
  FittedValue root_tension;  ///< √σ
  FittedValue t0;            ///< t² E = 0.3
  FittedValue w0;            ///< t d(t² E)/dt = 0.3 at t = w_0²
};

}  // namespace fugacity
