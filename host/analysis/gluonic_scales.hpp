// The lengths that an ensemble's gauge fields give, in lattice units.
#pragma once

#include "cuda/api/extents.hpp"
#include "host/analysis/fitted_value.hpp"

namespace fugacity {

inline bool is_cold(const Extents& extents) { return extents[kTime] >= extents.smallest_spatial(); }

inline Remark doubt_about_coldness(const Extents& extents) { return remark_if(!is_cold(extents), Code::not_cold); }

struct GluonicScales {
  FittedValue r0;            ///< r² dV/dr = 1.65
  FittedValue root_tension;  ///< √σ
  FittedValue t0;            ///< t² E = 0.3
  FittedValue w0;            ///< t d(t² E)/dt = 0.3 at t = w_0²
};

}  // namespace fugacity
