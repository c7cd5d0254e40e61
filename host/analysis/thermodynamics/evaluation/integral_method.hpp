// The equation of state from hot and cold ensembles. With ln Z per site, the couplings b, and Δ for hot less cold,
//   p / T⁴ = N_t⁴ ∫ Δ(∂ ln Z / ∂b) · db   and   (ε - 3p) / T⁴ = T d(p / T⁴)/dT   along a line of constant physics.
#pragma once

#include "host/analysis/scale/transition.hpp"
#include "host/analysis/thermodynamics/paired_lines.hpp"
#include "host/analysis/thermodynamics/thermodynamic_options.hpp"

namespace fugacity {

/// Throws InputError if the start or a critical β does not suit these lines. Warns of a critical β that none uses.
void check_against_lines(const ThermodynamicOptions& options, std::span<const PairedLine> lines);

/// The results of each line that pair_into_lines finds, in its order. A peak among `transitions` gives its line T/T_pc.
/// Throws InputError for bad options.
Thermodynamics integral_method(std::span<const EnsembleResult> results, const ThermodynamicOptions& options = {},
                               std::span<const Transition> transitions = {});

}  // namespace fugacity
