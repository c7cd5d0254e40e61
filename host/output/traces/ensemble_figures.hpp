// The figures that show the traces of one ensemble.
#pragma once

#include <vector>

#include "host/analysis/results.hpp"
#include "host/output/figures/figure.hpp"

namespace fugacity {

/// The methods side by side, the histogram of the determinant's phase θ, and the (F, θ) plane.
std::vector<Figure> ensemble_figures(const EnsembleResult& ensemble);
/// The histories of D_1 and D_2 from two halves of the replicas.
std::vector<Figure> noise_histories(const EnsembleResult& ensemble);

/// The indices in `ensemble.gaussian` of the points nearest to μ_q/T = 0.5 and 1, at which the paper shows the phase.
std::vector<std::size_t> showcase_points(const EnsembleResult& ensemble);

}  // namespace fugacity
