// Least squares and splines.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

namespace fugacity {

using Residuals = std::function<void(std::span<const double> parameters, std::span<double> residuals)>;

/// The parameters that minimise the sum of `count` squared residuals, by Levenberg-Marquardt from `start`. They
/// should be scaled to be of order one. Empty if the search does not converge.
std::optional<std::vector<double>> least_squares(const Residuals& residuals, int count, std::vector<double> start);

/// The coefficients a_0 … a_degree of the polynomial that is closest to the points, with equal weights.
std::vector<double> fit_polynomial(std::span<const double> x, std::span<const double> y, int degree);

/// The cubic spline through the points, at `at`. It goes on as a straight line beyond them. x must rise strictly.
/// Two or three points give a line or a parabola.
double spline_value(std::span<const double> x, std::span<const double> y, double at);

}  // namespace fugacity
