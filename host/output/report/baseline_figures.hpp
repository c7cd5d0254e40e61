// The gases of free quarks and of hadrons that the results are compared with.
#pragma once

#include <vector>

#include "host/output/figures/figure.hpp"

namespace fugacity {

/// The free quark gas against N_t, and against T the gas of the physical N and Δ states and that of all hadrons.
std::vector<Figure> baseline_figures();

}  // namespace fugacity
