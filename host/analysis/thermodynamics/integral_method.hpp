// The equation of state from hot and cold ensembles. docs/thermodynamics.md has the formulae.
#pragma once

#include "host/analysis/scale/transition.hpp"
#include "host/analysis/thermodynamics/paired_lines.hpp"
#include "host/analysis/thermodynamics/thermodynamic_options.hpp"

namespace fugacity {

/// The results of each line that pair_into_lines finds, in its order. A peak among `transitions` gives its line T/T_pc.
/// Throws InputError for bad options.
Thermodynamics integral_method(std::span<const EnsembleResult> results, const ThermodynamicOptions& options = {},
                               std::span<const Transition> transitions = {});

}  // namespace fugacity
