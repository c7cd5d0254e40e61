#include "host/products/products.hpp"

#include <cmath>
#include <vector>

namespace fugacity {
namespace {

/// Σ_k e_k(δ_1 … δ_N) / (k! C(N, k)) for δ_i = replica i - mean. e_k is the elementary symmetric polynomial.
template <class S>
S distinct_replica_exponential(const Tier& tier, S mean) {
  const int order = mean.order();
  const int factors = replicas_needed(tier, order);
  std::vector<S> symmetric(factors + 1, S(order));
  symmetric[0] += 1;
  mean *= -1;
  for (const auto& replica : tier.replicas) {
    S deviation = replica_series<S>(tier, replica, order);
    deviation += mean;
    for (int k = factors; k >= 1; --k) {
      symmetric[k].add_product(deviation, symmetric[k - 1], (k - 1) * tier.lowest_order);
    }
  }
  S sum(order);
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

void add_powers(Series& series, Flavour flavour, int n, double factor) {
  for (int j = 0; j <= n; j += flavour == Flavour::light ? n : 1)
    series(n - j, j) +=
        flavour == Flavour::light ? factor : std::ldexp(factor, -n) * falling_factorial(n, j) / factorial(j);
}

void add_powers(FlavourSeries& series, Flavour flavour, int n, double factor) {
  if (flavour == Flavour::strange) {
    series(0, 0, n) += factor;
  } else {
    series(n, 0, 0) += factor;
    series(0, n, 0) += factor;
  }
}

template <class S>
S replica_series(const Tier& tier, std::span<const double> replica, int order) {
  S series(order);
  for (int n = tier.lowest_order; n <= order; ++n) {
    // iⁿ D_n is -Im D_1, -D_2, Im D_3, D_4, and so on with period four.
    const double sign = n % 4 == 1 || n % 4 == 2 ? -1 : 1;
    add_powers(series, tier.flavour, n, sign * replica[n - 1] / (tier.flavours * factorial(n)));
  }
  return series;
}

template <class S>
S tier_mean(const Tier& tier, int order) {
  std::vector<double> mean(order);
  for (const auto& replica : tier.replicas) std::ranges::transform(mean, replica, mean.begin(), std::plus{});
  for (double& value : mean) value /= std::max<double>(1, static_cast<double>(tier.replicas.size()));
  return replica_series<S>(tier, mean, order);
}

// Averages over distinct replicas obey the binomial theorem, so a tier's mean factors out as an ordinary exponential.
// What remains is built from small deviations, and nothing large cancels.
template <class S>
S determinant_ratio(std::span<const Tier> tiers, const S& shift) {
  S exponent = shift;
  exponent *= -1;
  S correction;
  correction += 1;
  for (const Tier& tier : tiers) {
    const S mean = tier_mean<S>(tier, shift.order());
    exponent += mean;
    if (!tier.exact) correction = correction * distinct_replica_exponential(tier, mean);
  }
  return exponential(exponent) * correction;
}

template Series replica_series(const Tier&, std::span<const double>, int);
template Series tier_mean(const Tier&, int);
template Series determinant_ratio(std::span<const Tier>, const Series&);
template FlavourSeries replica_series(const Tier&, std::span<const double>, int);
template FlavourSeries tier_mean(const Tier&, int);
template FlavourSeries determinant_ratio(std::span<const Tier>, const FlavourSeries&);

}  // namespace fugacity
