// The β at which a line has T = T_pc.
#pragma once

#include "host/analysis/scale/transition.hpp"
#include "host/analysis/thermodynamics/paired_lines.hpp"
#include "host/analysis/thermodynamics/thermodynamic_options.hpp"

namespace fugacity {

/// The user's value for the line's N_t, or else the peak of the scan among `transitions` that holds the line's hot
/// ensembles. A peak that the scan encloses, but does not resolve, gives the middle of the range in which it lies, with
/// half that range as the error. Undefined if there is no peak within the line.
FittedValue critical_beta_of(const PairedLine& line, const ThermodynamicOptions& options,
                             std::span<const Transition> transitions);

}  // namespace fugacity
