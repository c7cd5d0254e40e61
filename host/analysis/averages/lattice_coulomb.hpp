// The Coulomb potential that a lattice action has at tree level.
#pragma once

#include <span>
#include <vector>

#include "cuda/api/queries/wilson_loops.hpp"

namespace fugacity {

/// [1/r] = 4π ∫ d³k/(2π)³ cos(k·r) / Σ_i (k̂_i² - c1 k̂_i⁴) for each separation, to about 1e-5. It tends to 1/r.
std::vector<double> lattice_coulomb(std::span<const Separation> separations, double c1);

}  // namespace fugacity
