// What the integral method takes for granted about a line, checked against its results.
#pragma once

#include "host/analysis/thermodynamics/pressure_surface.hpp"

namespace fugacity {

/// What p / T⁴ may be at the first point, if the integral starts there from 0. A gas of particles with m/T = 5.3 has
/// p = (ε - 3p) / 4, and heavier ones have less. Without a scale, it takes T dβ/dT = 0.5.
double neglected_pressure(const PressureSurface& surface, double first_beta);

/// Doubts about pairs that lie too far apart, cold lattices that are too warm, a late start unless `is_start_known`,
/// and masses that are not those of one line of constant physics. `surface` has the central values of `results`.
Diagnostics doubts_about_line(const PairedLine& line, const PressureSurface& surface, const ThermodynamicLine& results,
                              std::span<const Estimate> integrands, bool is_start_known);

}  // namespace fugacity
