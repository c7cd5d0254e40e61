// What the integral method takes for granted about a line, checked against its results.
#pragma once

#include "host/analysis/thermodynamics/pressure_surface.hpp"

namespace fugacity {

/// The error of p / T⁴ at the first pair: the user's, or that of the hadron gas. If the integral starts from 0, it is
/// the pressure that this may neglect. That is (ε - 3p) / 4, as in a gas of particles with m/T = 5.3, since heavier
/// ones have less. It is the pressure of the meson gas if that is known and larger.
double error_of_start(const LineInputs& inputs, const ThermodynamicOptions& options);

/// Doubts about pairs that lie too far apart, cold lattices that are too warm, an integral that starts too late, and
/// masses or couplings that are not those of one line of constant physics. `results` were made from `inputs`, and
/// `integrands` are d(p / T⁴)/dβ at each pair.
Diagnostics doubts_about_line(const PairedLine& line, const LineInputs& inputs, const ThermodynamicLine& results,
                              std::span<const Estimate> integrands, const ThermodynamicOptions& options);

}  // namespace fugacity
