// Derivatives of analytic functions, for references that share no series with the program.
#pragma once

#include <cmath>
#include <complex>
#include <functional>
#include <numbers>

namespace fugacity {

using AnalyticFunction = std::function<std::complex<double>(std::complex<double>)>;

/// The n-th derivative, by Cauchy's integral. The nearest singularity must be at least two radii away.
inline std::complex<double> cauchy_derivative(const AnalyticFunction& function, std::complex<double> at, int n,
                                              double radius) {
  constexpr int kPoints = 48;
  std::complex<double> sum = 0;
  for (int k = 0; k < kPoints; ++k) {
    const std::complex<double> step = std::polar(radius, 2 * std::numbers::pi * k / kPoints);
    sum += function(at + step) / std::pow(step, n);
  }
  return sum * std::tgamma(n + 1) / double{kPoints};
}

}  // namespace fugacity
