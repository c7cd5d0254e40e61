#include "host/statistics/quadratic_error.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/statistics/autocorrelation.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {
namespace {

/// The cap on Γ(1) / Γ(0). Beyond it the direct error serves alone, having seen such long correlations.
constexpr double kLargestCorrelation = 0.9;
/// The two families get their own correlations once these are sqrt(12) errors apart.
constexpr double kSeparation = 12;

/// Γ(1) / Γ(0), without its bias of order 1 / N. Undefined if nothing fluctuates.
double neighbour_correlation(std::vector<double> history, std::span<const int> chain_lengths) {
  const auto samples = static_cast<double>(history.size());
  const double mean = std::accumulate(history.begin(), history.end(), 0.0) / samples;
  for (double& value : history) value -= mean;
  const double rho = autocovariance(history, chain_lengths, 1) / autocovariance(history, chain_lengths, 0);
  return rho + (1 + 3 * rho) / samples;
}

/// Draws the correlations of the two families towards their mean as far as they agree within errors.
std::array<double, 2> pooled(double first, double second, double pairs) {
  if (std::isnan(first)) first = std::isnan(second) ? 0 : second;
  if (std::isnan(second)) second = first;
  const double mean = (first + second) / 2;
  const double variance = 2 * (1 - std::pow(std::clamp(mean, 0.0, kLargestCorrelation), 2)) / pairs;
  const double distance = std::pow(first - second, 2) / variance;
  const auto drawn = [&](double own) {
    return std::clamp(std::lerp(mean, own, distance / (distance + kSeparation)), 0.0, kLargestCorrelation);
  };
  return {drawn(first), drawn(second)};
}

/// √|w / ⟨w⟩| (x - ⟨x⟩), whose plain covariances are the weighted ones of x. A spike with a small weight, which a
/// small eigenvalue of the quark matrix causes, then counts as little as it does in the results.
std::vector<double> scaled_deviations(std::vector<double> history, const SampleWeights& weights) {
  if (weights.is_flat()) return history;
  const double mean = weights.mean(history);
  const double mean_weight = weights.sum(history.size()) / static_cast<double>(history.size());
  for (std::size_t i = 0; i < history.size(); ++i)
    history[i] = std::sqrt(std::abs(weights[i] / mean_weight)) * (history[i] - mean);
  return history;
}

/// Σ (a_{i+1} - a_i)(b_{i+1} - b_i) within the chains.
double product_of_steps(std::span<const double> a, std::span<const double> b, std::span<const int> chain_lengths) {
  double sum = 0;
  int start = 0;
  for (const int length : chain_lengths) {
    for (int i = start + 1; i < start + length; ++i) sum += (a[i] - a[i - 1]) * (b[i] - b[i - 1]);
    start += length;
  }
  return sum;
}

}  // namespace

GaussianFluctuations::GaussianFluctuations(std::span<const std::vector<double>> histories, const Sampling& sampling,
                                           bool are_independent) {
  const std::vector<int>& chains = sampling.chain_lengths();
  if (!sampling.is_automatic() || histories.size() < 2) return;
  samples_ = static_cast<double>(histories.front().size());
  const double pairs = samples_ - static_cast<double>(chains.size());
  if (2 * pairs < samples_) return;  // Mostly single fields from separate chains.
  size_ = static_cast<int>(histories.size());
  weight_variance_ = samples_ / sampling.effective_samples() - 1;
  const auto scaled =
      transformed(histories, [&](const auto& own) { return scaled_deviations(own, sampling.weights()); });
  correlation_ = pooled(neighbour_correlation(scaled[0], chains), neighbour_correlation(scaled[1], chains), pairs);
  // The mean square of a step is 2 Γ(0) (1 - ρ).
  for (int m = 0; m < size_; ++m) {
    for (int n = 0; n < size_; ++n) {
      const double steps = m % 2 == n % 2 || !are_independent ? product_of_steps(scaled[m], scaled[n], chains) : 0;
      covariance_.push_back(steps / (2 * pairs * (1 - (correlation_[m % 2] + correlation_[n % 2]) / 2)));
    }
  }
}

// By Wick's theorem the variance is ½ tr (Q C)², and the product δ_m δ_n decays with ρ_m ρ_n. The weights add their
// variance as white noise.
void GaussianFluctuations::raise_error(Estimate& estimate, const std::function<double(int, int)>& form) const {
  if (!estimate.error || size_ == 0) return;
  std::vector<double> product(covariance_.size());
  for (int m = 0; m < size_; ++m) {
    for (int k = 0; k < size_; ++k) {
      const double entry = form(m, k);
      for (int n = 0; n < size_; ++n) product[m * size_ + n] += entry * covariance_[k * size_ + n];
    }
  }
  double variance = 0;
  for (int m = 0; m < size_; ++m) {
    for (int n = 0; n < size_; ++n) {
      const double rho = correlation_[m % 2] * correlation_[n % 2];
      variance += product[m * size_ + n] * product[n * size_ + m] * (1 + rho + weight_variance_ * (1 - rho)) /
                  (1 - rho) / (2 * samples_);
    }
  }
  estimate.error = std::max(*estimate.error, std::sqrt(std::max(0.0, variance)));
}

}  // namespace fugacity
