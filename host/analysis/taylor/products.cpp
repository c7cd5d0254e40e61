#include "host/analysis/taylor/products.hpp"

#include <vector>

namespace fugacity {
namespace {

/// Σ_k e_k(δ_1 … δ_N) / (k! C(N, k)) for δ_i = replica i - mean. e_k is the elementary symmetric polynomial.
Series distinct_replica_exponential(const Tier& tier, Series mean) {
  const int order = mean.order();
  const int factors = replicas_needed(tier, order);
  std::vector<Series> symmetric(factors + 1, Series(order));
  symmetric[0] += 1;
  mean *= -1;
  for (const auto& replica : tier.replicas) {
    Series deviation = replica_series(tier, replica, order);
    deviation += mean;
    for (int k = factors; k >= 1; --k) {
      symmetric[k].add_product(deviation, symmetric[k - 1], (k - 1) * tier.lowest_order);
    }
  }
  Series sum(order);
  for (int k = 0; k <= factors; ++k) {
    symmetric[k] *= 1 / falling_factorial(static_cast<int>(tier.replicas.size()), k);
    sum += symmetric[k];
  }
  return sum;
}

}  // namespace

int replicas_needed(const Tier& tier, int order) {
  const int factors = order / tier.lowest_order;
  return tier.exact ? std::min(factors, 1) : factors;
}

Series replica_series(const Tier& tier, std::span<const double> replica, int order) {
  Series series(order);
  for (int n = tier.lowest_order; n <= order; ++n) {
    // iⁿ D_n is -Im D_1, -D_2, Im D_3, D_4, and so on with period four.
    const double sign = n % 4 == 1 || n % 4 == 2 ? -1 : 1;
    series(n, 0) = series(0, n) = sign * replica[n - 1] / (tier.flavours * factorial(n));
  }
  return series;
}

Series tier_mean(const Tier& tier, int order) {
  std::vector<double> mean(order);
  for (const auto& replica : tier.replicas) std::ranges::transform(mean, replica, mean.begin(), std::plus{});
  for (double& value : mean) value /= std::max<double>(1, static_cast<double>(tier.replicas.size()));
  return replica_series(tier, mean, order);
}

// Averages over distinct replicas obey the binomial theorem, so a tier's mean factors out as an ordinary exponential.
// What remains is built from small deviations, and nothing large cancels.
Series determinant_ratio(std::span<const Tier> tiers, const Series& shift) {
  Series exponent = shift;
  exponent *= -1;
  Series correction;
  correction += 1;
  for (const Tier& tier : tiers) {
    const Series mean = tier_mean(tier, shift.order());
    exponent += mean;
    if (!tier.exact) correction = correction * distinct_replica_exponential(tier, mean);
  }
  return exponential(exponent) * correction;
}

}  // namespace fugacity
