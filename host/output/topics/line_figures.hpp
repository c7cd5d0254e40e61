// The figures of Section V of the paper.
#pragma once

#include "host/output/figures/figure.hpp"
#include "host/output/scan.hpp"

namespace fugacity {

/// The coefficients v_0, v_1 and v_2 of the free energies against r T, and F/T itself where they are not normalised.
std::vector<Figure> free_energy_figures(const EnsembleResult& ensemble);
/// The Polyakov loop's coefficients ℓ_n and the screening fits along a scan, with the paper's values and perturbation
/// theory.
std::vector<Figure> screening_figures(const Scan& scan);

}  // namespace fugacity
