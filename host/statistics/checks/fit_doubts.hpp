// When data cannot support a fit or an interpolation. Each function gives a remark, or nothing if all is well.
#pragma once

#include <initializer_list>
#include <span>
#include <string>

#include "host/diagnostics/diagnostics.hpp"
#include "host/statistics/estimate.hpp"

namespace fugacity {

/// Doubts a fit if no degree of freedom tests its form, or χ² has a probability below 1 %.
Remark doubt_about_form(std::size_t points, std::size_t parameters, double chi2_per_dof);

/// Doubts an extrapolation to `at` if that lies more than three times as far from the data as they span.
Remark doubt_about_reach(double first, double last, double at);

/// Doubts a slope within three errors of zero, since then the place where the fit vanishes has no Gaussian error.
Remark doubt_about_slope(const Estimate& slope);

/// Doubts the spline through the points if it differs at `at` by more than twice `error` from an interpolation of lower
/// degree. `nodes` names what x stands for, such as "K".
Remark doubt_about_spline(std::span<const double> x, std::span<const double> y, double at, double error,
                          std::string_view nodes);

/// Doubts an interpolation if the scale y, a spacing or a temperature, changes by more than half between the two values
/// of β around `at`.
Remark doubt_about_gap(std::span<const double> betas, std::span<const double> y, double at);

}  // namespace fugacity
