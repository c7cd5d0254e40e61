#include "host/statistics/gaussian_bootstrap.hpp"

#include <algorithm>
#include <boost/math/distributions/normal.hpp>
#include <cmath>
#include <iterator>
#include <random>

namespace fugacity {

// The multiples of each mode are the quantiles of the normal distribution in a random order. So an error that one mode
// dominates has no scatter from the number of samples.
std::vector<std::vector<double>> CorrelatedValues::samples(int count, std::uint64_t seed) const {
  thread_local std::vector<double> quantiles;
  if (std::ssize(quantiles) != count) {
    quantiles.resize(count);
    for (int k = 0; k < count; ++k) quantiles[k] = quantile(boost::math::normal(), (k + 0.5) / count);
  }
  std::mt19937_64 random(seed);
  std::vector<double> multiples = quantiles;
  std::vector all(count, values);
  for (const std::vector<double>& mode : modes) {
    // The order that std::shuffle gives depends on the library.
    for (int k = count - 1; k > 0; --k) std::swap(multiples[k], multiples[random() % (k + 1)]);
    for (int k = 0; k < count; ++k) {
      for (std::size_t i = 0; i < values.size(); ++i) all[k][i] += multiples[k] * mode[i];
    }
  }
  return all;
}

double CorrelatedValues::error(std::size_t index) const {
  double sum = 0;
  for (const std::vector<double>& mode : modes) sum = std::hypot(sum, mode[index]);
  return sum;
}

std::vector<std::vector<double>> cholesky_columns(std::vector<std::vector<double>> covariance) {
  constexpr double kRounding = 1e-12;
  const std::size_t size = covariance.size();
  std::vector columns(size, std::vector<double>(size));
  for (std::size_t k = 0; k < size; ++k) {
    std::vector<double>& rest = covariance[k];
    const double variance = rest[k];
    for (std::size_t j = 0; j < k; ++j) {
      for (std::size_t i = k; i < size; ++i) rest[i] -= columns[j][k] * columns[j][i];
    }
    if (!(rest[k] > kRounding * variance)) continue;
    for (std::size_t i = k; i < size; ++i) columns[k][i] = rest[i] / std::sqrt(rest[k]);
  }
  return columns;
}

std::optional<double> bootstrap_error(std::span<const double> samples) {
  constexpr double kOneDeviation = 0.682689;
  std::vector<double> sorted;
  std::ranges::copy_if(samples, std::back_inserter(sorted), [](double sample) { return std::isfinite(sample); });
  if (sorted.size() < 10 || 10 * sorted.size() < 9 * samples.size()) return std::nullopt;
  std::ranges::sort(sorted);
  const auto at = [&](double place) {
    const auto below = static_cast<std::size_t>(place);
    return std::lerp(sorted[below], sorted[below + 1], place - static_cast<double>(below));
  };
  const double middle = static_cast<double>(sorted.size() - 1) / 2;
  const double reach = kOneDeviation * static_cast<double>(samples.size()) / 2;
  return (at(middle + reach) - at(middle - reach)) / 2;
}

}  // namespace fugacity
