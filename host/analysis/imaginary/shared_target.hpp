// A target error for the fit over all imaginary μ, and how its cost is shared among their ensembles.
#pragma once

#include "host/analysis/imaginary/density_fits.hpp"

namespace fugacity {

/// n for "c2" to "c8", which are all that the fits give.
std::optional<int> fitted_order(const ErrorTarget& target);

/// As length_factor, for each ensemble of the family: the cheapest lengths with which the error of c_n, systematic
/// included, would reach the target. `costs` are those of the present lengths. It is 0 for one that need not grow.
/// Empty if the fits give no such error.
std::optional<std::vector<double>> shared_length_factors(const DensityFits& fits, const ErrorTarget& target,
                                                         std::span<const double> costs);

}  // namespace fugacity
