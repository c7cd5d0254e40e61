#include "host/analysis/imaginary/shared_target.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <numeric>

namespace fugacity {

namespace {

/// The part of the variance of c_n in this fit that each ensemble brings, from how that responds to its errors.
std::vector<double> variance_shares(const MuFamily& family, const DensityFit& fit, int n) {
  constexpr double kGrowth = 1.01;
  const auto variance = [n](const DensityFit& of) { return std::pow(of.coefficient(n).error.value_or(0), 2); };
  std::vector<double> shares;
  for (const EnsembleResult* const ensemble : family.ensembles) {
    DensityData data(family, fit.largest_theta);
    for (DensityPoint& point : data.points) {
      if (point.ensemble == ensemble) point.estimate.error = kGrowth * point.estimate.error.value_or(0);
    }
    DensityFit worse = fit;
    worse.outcome = data.fit(fit.form, fit.outcome.parameters).value_or(fit.outcome);
    shares.push_back(std::max(0.0, variance(worse) - variance(fit)));
  }
  const double sum = std::accumulate(shares.begin(), shares.end(), 0.0);
  for (double& share : shares) share /= sum;
  return shares;
}

}  // namespace

std::optional<int> fitted_order(const ErrorTarget& target) {
  for (int n = 2; n <= kMaxOrder; n += 2) {
    if (target.name == fmt::format("c{}", n)) return n;
  }
  return std::nullopt;
}

// Σ cost × factor is least, at a given Σ share / factor, for factors in proportion to sqrt(share / cost). None can
// shrink.
std::optional<std::vector<double>> shared_length_factors(const DensityFits& fits, const ErrorTarget& target,
                                                         std::span<const double> costs) {
  const int n = fitted_order(target).value_or(2);
  const double excess = std::pow(fits.coefficient(n).total_error() / target.error, 2);
  if (!std::isfinite(excess)) return std::nullopt;
  std::vector<double> factors(costs.size(), excess);
  if (excess > 1) {
    const std::vector<double> shares = variance_shares(fits.family(), *fits.fits_for(n).front(), n);
    const auto factor = [&](std::size_t i, double scale) {
      return std::max(1.0, scale * std::sqrt(shares[i] / costs[i]));
    };
    double low = 1e-9;
    double high = 1e30;
    while (high > 1.001 * low) {
      const double scale = std::sqrt(low * high);
      double left = 0;
      for (std::size_t i = 0; i < shares.size(); ++i) left += shares[i] / factor(i, scale);
      (left * excess > 1 ? low : high) = scale;
    }
    for (std::size_t i = 0; i < shares.size(); ++i) factors[i] = factor(i, high) > 1 ? factor(i, high) : 0;
  }
  for (std::size_t i = 0; i < factors.size(); ++i)
    factors[i] = std::max<double>(factors[i], fits.family().ensembles[i]->shortfall);
  return factors;
}

}  // namespace fugacity
