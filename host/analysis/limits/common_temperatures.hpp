// Scans at temperatures between those of their ensembles.
#pragma once

#include <span>
#include <vector>

#include "host/analysis/limits/lattice_scan.hpp"
#include "host/analysis/limits/limit_value.hpp"

namespace fugacity {

/// Whether two temperatures are equal but for rounding.
bool same_temperature(double a, double b);

/// The series at this temperature, by a cubic spline. There is no value beyond its ends. Its points must rise strictly
/// in T.
LimitValue at_temperature(const ScanSeries& series, double temperature);

/// The temperatures of the first series, and beyond its ends those of the next ones. If none of them lies where all
/// series overlap, the middle of that range is added.
std::vector<double> common_temperatures(std::span<const ScanSeries* const> all);

}  // namespace fugacity
