// The figures that show one ensemble.
#pragma once

#include <vector>

#include "host/analysis/analysis.hpp"
#include "host/output/formats/figure.hpp"

namespace fugacity {

/// The methods side by side, the histogram of θ, and the (F, θ) plane.
std::vector<Figure> ensemble_figures(const EnsembleResult& ensemble);
/// The effective masses with their fits.
std::vector<Figure> meson_figures(const EnsembleResult& ensemble);
/// The histories of the measurements, and their autocorrelation functions.
std::vector<Figure> measurement_health_figures(const EnsembleResult& ensemble);

}  // namespace fugacity
