// The determinant ratio exp(F + iθ), with its phase θ, from the densities in a box at finite real μ. Its sign problem
// is that of the box, not of the lattice.
#pragma once

#include <array>
#include <vector>

#include "host/model/measurement.hpp"

namespace fugacity {

/// The values of μ_q / T at which a measurement keeps the ratios.
inline constexpr std::array kRatioMus{0.2, 0.4, 0.6, 0.8, 1.0, 1.2, 1.4, 1.6};

/// [shape][μ]: Re exp Σ_{x in the box} Σ_n (d_n(x) - centre_n) μⁿ / n! of the dynamical quarks, with the order, windows
/// and centres of `boxes`, averaged over the box's positions. The noise is taken out as in phase_moments.hpp, box by
/// box. Empty at imaginary μ, and below order 4. The measurement must have all densities.
std::vector<std::vector<double>> box_ratios(const Measurement& measurement, const BoxMoments& boxes);

}  // namespace fugacity
