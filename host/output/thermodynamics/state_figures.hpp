// The figures of the equation of state.
#pragma once

#include "host/analysis/thermodynamics/thermodynamic_results.hpp"
#include "host/output/figures/figure.hpp"

namespace fugacity {

/// The results at μ = 0 with all lines laid over each other, and then those of each line at finite density.
std::vector<Figure> thermodynamic_figures(std::span<const ThermodynamicLine> lines);

/// The names of a state's quantities in tables, in the order of ThermodynamicState::kMembers.
inline constexpr std::array kStateKeys{"pressure", "trace_anomaly", "energy", "entropy", "sound_speed_squared",
                                       "n_B",      "mu_B_over_t"};
/// How many of them there are at μ = 0.
inline constexpr std::size_t kKeysWithoutDensity = 5;

}  // namespace fugacity
