// The pressure of free gluons on a lattice.
#pragma once

#include <optional>

namespace fugacity {

/// p / T⁴ of eight free gluons at infinite volume, for the gauge action with the rectangle coefficient `c1`, as the
/// integral method gives it. With an `anisotropy` a_s / a_t, the action has no rectangle that is two links long in
/// time.
double free_gluon_pressure(int time_extent, double c1, std::optional<double> anisotropy = {});

}  // namespace fugacity
