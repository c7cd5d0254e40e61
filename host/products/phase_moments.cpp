// A product over distinct replicas is a polynomial in the tier's mean and in distinct products of the deviations δ
// from it. Since Σ δ = 0, those are power sums. This is the rule of products.hpp, in a closed form that is fast enough
// to be applied at every μ.
#include "host/products/phase_moments.hpp"

#include <array>

#include "host/products/series.hpp"

namespace fugacity {
namespace {

/// Distinct products of deviations in the phase θ (t) and F (f). In the form of cumulants, they add over tiers.
struct NoiseCumulants {
  double tt = 0, tf = 0, ff = 0, ttt = 0, ttf = 0, tttt = 0;
};

/// `deviations` holds F + iθ.
NoiseCumulants noise_cumulants(const std::vector<std::complex<double>>& deviations) {
  NoiseCumulants sums;
  for (const auto& deviation : deviations) {
    const double f = deviation.real();
    const double t = deviation.imag();
    sums.tt += t * t;
    sums.tf += t * f;
    sums.ff += f * f;
    sums.ttt += t * t * t;
    sums.ttf += t * t * f;
    sums.tttt += t * t * t * t;
  }
  const int n = static_cast<int>(deviations.size());
  const double pair = -1 / falling_factorial(n, 2);
  // A second tier may lack the replicas for products of three or four, which enter at μ⁸ or above. They then take
  // the values that are unbiased for Gaussian noise.
  const double triple = n < 3 ? 0 : 2 / falling_factorial(n, 3);
  const double tt = pair * sums.tt;
  const double quadruple =
      n < 4 ? 3 * tt * tt * (n - 1) / (n + 1) : (3 * sums.tt * sums.tt - 6 * sums.tttt) / falling_factorial(n, 4);
  return {tt, pair * sums.tf, pair * sums.ff, triple * sums.ttt, triple * sums.ttf, quadruple - 3 * tt * tt};
}

}  // namespace

std::vector<double> mu_powers(double mu, const Extents& extents, int order) {
  std::vector<double> powers{1};
  for (int n = 1; n <= order; ++n) powers.push_back(powers.back() * mu / (extents[kTime] * n));
  return powers;
}

PhaseMoments phase_moments(const Measurement& measurement, int order, double mu) {
  const std::vector<double> power = mu_powers(mu, measurement.extents, order);
  PhaseMoments m;
  NoiseCumulants noise;
  for (const Tier& tier : measurement.dynamical_tiers()) {
    if (tier.lowest_order > order) continue;
    const auto replicas = static_cast<double>(tier.replicas.size());
    std::vector<std::complex<double>> values(tier.replicas.size());
    std::complex<double> mean;
    for (std::size_t i = 0; i < values.size(); ++i) {
      std::array<double, 2> even_and_odd{};
      for (int n = tier.lowest_order; n <= order; ++n) even_and_odd[n % 2] += power[n] * tier.replicas[i][n - 1];
      values[i] = {even_and_odd[0], even_and_odd[1]};
      mean += values[i];
    }
    mean /= replicas;
    m.f += mean.real();
    m.theta += mean.imag();
    if (values.size() < 2) continue;

    for (auto& value : values) value -= mean;
    const NoiseCumulants c = noise_cumulants(values);
    noise = {noise.tt + c.tt,   noise.tf + c.tf,   noise.ff + c.ff,
             noise.ttt + c.ttt, noise.ttf + c.ttf, noise.tttt + c.tttt};
    m.log_modulus += exponent_correction(-c.ff, replicas);
    m.log_ratio += exponent_correction(std::complex(c.tt - c.ff, -2 * c.tf), replicas);
  }

  const double t = m.theta;
  m.f2 = m.f * m.f + noise.ff;
  m.theta2 = t * t + noise.tt;
  m.theta4 = t * t * (t * t + 6 * noise.tt) + 4 * t * noise.ttt + noise.tttt + 3 * noise.tt * noise.tt;
  m.theta2_f = m.theta2 * m.f + 2 * t * noise.tf + noise.ttf;
  m.log_modulus += m.f;
  m.log_ratio += std::complex(m.f, t);
  m.f_noise_variance = -noise.ff;
  m.theta_noise_variance = -noise.tt;
  return m;
}

}  // namespace fugacity
