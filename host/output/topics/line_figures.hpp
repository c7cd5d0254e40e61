// The figures of Section V of the paper.
#pragma once

#include "host/output/formats/figure.hpp"
#include "host/output/scan.hpp"

namespace fugacity {

/// v_0, v_1 and v_2 against r T, or F / T where they are not given.
std::vector<Figure> free_energy_figures(const EnsembleResult& ensemble);
/// ℓ_n and the fitted coefficients along a scan, with the paper's values and perturbation theory.
std::vector<Figure> screening_figures(const Scan& scan);

}  // namespace fugacity
