// The figures that show whether the measurements of an ensemble are in equilibrium and independent.
#pragma once

#include <vector>

#include "host/output/presentation.hpp"

namespace fugacity {

/// The histories of the gauge field and of the observables, and the autocorrelation functions.
std::vector<Figure> health_figures(const EnsembleResult& ensemble, const Presentation& presentation);

}  // namespace fugacity
