// All comparisons with arXiv:0909.2121 together: the spread of the pulls, and what its errors would cost.
#pragma once

#include "host/output/presentation.hpp"

namespace fugacity {

/// Of the ensembles that have the paper's couplings and its lattice. Empty if none has Taylor coefficients.
Presentation present_agreement(std::span<const EnsembleResult> results);

}  // namespace fugacity
