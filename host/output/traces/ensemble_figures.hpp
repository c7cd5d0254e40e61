// The figures that show the traces of one ensemble.
#pragma once

#include <vector>

#include "host/analysis/results.hpp"
#include "host/output/formats/figure.hpp"

namespace fugacity {

/// The methods side by side, the histogram of θ, and the (F, θ) plane.
std::vector<Figure> ensemble_figures(const EnsembleResult& ensemble);
/// D_1 and D_2 from two halves of the replicas.
std::vector<Figure> noise_histories(const EnsembleResult& ensemble);

/// Those of 0.5 and 1, at which the paper shows the phase, or the nearest that there are: as indices of `gaussian`.
std::vector<std::size_t> showcase_points(const EnsembleResult& ensemble);

}  // namespace fugacity
