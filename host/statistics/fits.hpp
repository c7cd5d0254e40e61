// Least squares and splines.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "host/statistics/estimate.hpp"

namespace fugacity {

using Residuals = std::function<void(std::span<const double> parameters, std::span<double> residuals)>;

/// The parameters that minimise the sum of `count` squared residuals, by Levenberg-Marquardt from `start`. They
/// should be scaled to be of order one. Empty if the search does not converge.
std::optional<std::vector<double>> least_squares(const Residuals& residuals, int count, std::vector<double> start);

/// The coefficients a_0 … a_degree of the polynomial that is closest to the points, with equal weights.
std::vector<double> fit_polynomial(std::span<const double> x, std::span<const double> y, int degree);

struct Regression {
  std::vector<std::vector<double>> slopes;  ///< [column of y][column of x]
  double most_explained = 0;                ///< The largest adjusted R² among the columns of y.
};
/// Fits each column of y as a linear function of those of x, with a constant. Both are [sample][column].
Regression regress(const std::vector<std::vector<double>>& x, const std::vector<std::vector<double>>& y);

/// A fit to points with independent errors. Its parameters are undefined if it fails, or if a point is undefined.
struct Fit {
  std::vector<double> parameters;
  double chi2_per_dof;  ///< Undefined without a degree of freedom.
};

/// Fits y = Σ_k a_k x^(powers[k]).
Fit fit_powers(std::span<const double> x, std::span<const double> y, std::span<const double> errors,
               const std::vector<int>& powers);

/// Fits y_i = Σ_k a_k terms[i][k], for one point or more.
Fit fit_linear(const std::vector<std::vector<double>>& terms, std::span<const double> y,
               std::span<const double> errors);

/// Functions of the parameters of fit_powers, with errors to first order in those of y.
struct PropagatedFit {
  std::vector<Estimate> results;
  double chi2_per_dof;  ///< Undefined unless every point has an error above 0. The weights are equal otherwise.
};
PropagatedFit propagate_fit(std::span<const double> x, std::span<const Estimate> y, const std::vector<int>& powers,
                            const std::function<std::vector<double>(std::span<const double> parameters)>& function);

/// Fits y = A shape(x, m), for three or more points and from m = `start`. The parameters are A and m.
Fit fit_amplitude_and_mass(const std::function<double(double x, double m)>& shape, std::span<const double> x,
                           std::span<const double> y, std::span<const double> errors, double start);

/// The cubic spline through the points, at `at`. It goes on as a straight line beyond them. x must rise strictly.
/// Two or three points give a line or a parabola. Only the kSplineNodes points around `at` take part.
double spline_value(std::span<const double> x, std::span<const double> y, double at);

/// The zero of a function that is negative at `low` and not at `high`, by bisection to rounding.
double rising_root(const std::function<double(double)>& function, double low, double high);

/// A node's influence on a cubic spline falls by a factor of 3.7 with each node in between.
inline constexpr std::size_t kSplineNodes = 16;

/// The index of the first of `count` neighbouring nodes around `at`, or 0 if there are fewer. x must rise.
std::size_t nearest_nodes(std::span<const double> x, double at, std::size_t count);

}  // namespace fugacity
