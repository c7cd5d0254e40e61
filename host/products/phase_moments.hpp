// N_f ln [det M(μ) / det M(0)] = F + iθ on one configuration, and its powers without the bias from noise. In this file
// θ is the phase of the determinant at real μ.
#pragma once

#include <complex>

#include "host/model/measurement.hpp"

namespace fugacity {

struct PhaseMoments {
  double f = 0;
  double theta = 0;

  // F², θ², θ⁴ and θ² F as averages over distinct replicas, as in products.hpp.
  double f2 = 0;
  double theta2 = 0;
  double theta4 = 0;
  double theta2_f = 0;

  /// The exponentials of these estimate e^F and e^(F + iθ). For Gaussian noise, the bias is of third order in the
  /// noise variance.
  double log_modulus = 0;
  std::complex<double> log_ratio;

  double f_noise_variance = 0;
  double theta_noise_variance = 0;
};

/// [n]: μⁿ / n! in lattice units at μ_q / T = `mu`, which multiplies D_n in F + iθ.
std::vector<double> mu_powers(double mu, const Extents& extents, int order);

/// What to add to the mean of Gaussian replicas before taking its exponential, from the variance of that mean.
template <class Number>
Number exponent_correction(Number variance, double replicas) {
  return variance * (-0.5 - variance * (0.25 / (replicas + 1)));
}

/// The moments of F and of the phase θ from D_1 to D_order at μ_q / T = `mu`. The measurement must reach `order`, which
/// is at least 4.
PhaseMoments phase_moments(const Measurement& measurement, int order, double mu);

}  // namespace fugacity
