// Windows for the disconnected susceptibility and for the second derivative of the condensate in μ.
#pragma once

#include "host/analysis/analysis_hooks.hpp"

namespace fugacity {

/// Replaces those two results of the whole volume where a window has the smaller error. That needs boxes on half of the
/// configurations that have the condensate. The correlation length is the longer of the traces' and the condensate's
/// own.
void apply_condensate_windows(const EnsembleAnalysis& analysis, const Sampling& sampling, Flavour flavour);

}  // namespace fugacity
