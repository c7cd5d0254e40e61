// N_f ln [det M(μ) / det M(0)] = F + iθ on one configuration, and its powers without the bias from noise.
#pragma once

#include <complex>

#include "host/model/measurement.hpp"

namespace fugacity {

struct PhaseMoments {
  double f = 0;
  double theta = 0;

  // Averages over distinct replicas, as in products.hpp.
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

/// From D_1 to D_order at μ_q / T = `mu`. The measurement must reach `order`, which is at least 4.
PhaseMoments phase_moments(const Measurement& measurement, int order, double mu);

}  // namespace fugacity
