#include "host/statistics/autocorrelation.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace fugacity {
namespace {

constexpr double kUncorrelated = 0.5;
constexpr double kWindowFactor = 2;
constexpr double kMissedVariance = 0.1;
constexpr int kFewestAutomaticBins = 8;

}  // namespace

double autocovariance(std::span<const double> deviations, std::span<const int> chain_lengths, int lag) {
  double sum = 0;
  int pairs = 0;
  int start = 0;
  for (const int length : chain_lengths) {
    for (int i = start; i + lag < start + length; ++i, ++pairs) sum += deviations[i] * deviations[i + lag];
    start += length;
  }
  return sum / pairs;
}

Autocorrelation gamma_method(std::span<const double> history, std::span<const int> chain_lengths) {
  const auto samples = static_cast<double>(history.size());
  const double mean = std::accumulate(history.begin(), history.end(), 0.0) / samples;
  Autocorrelation result{{mean, std::nullopt}, {kUncorrelated, std::nullopt}, {1}};
  if (std::ranges::adjacent_find(history, std::not_equal_to{}) == history.end()) return result;
  std::vector<double> deviations(history.begin(), history.end());
  for (double& deviation : deviations) deviation -= mean;

  const double variance = autocovariance(deviations, chain_lengths, 0);
  const int widest_window = std::ranges::max(chain_lengths) / 2;
  double tau = kUncorrelated;
  int window = 0;
  while (window < widest_window) {
    result.rho.push_back(autocovariance(deviations, chain_lengths, ++window) / variance);
    tau = std::max(kUncorrelated, tau + result.rho.back());
    if (tau == kUncorrelated) break;
    // Stop where the statistical error grows faster than the truncation error falls.
    const double decay_time = kWindowFactor / std::log((2 * tau + 1) / (2 * tau - 1));
    if (std::exp(-window / decay_time) < decay_time / std::sqrt(window * samples)) break;
  }
  result.tau_int.error = 2 * tau * std::sqrt(std::abs(window + 0.5 - tau) / samples);
  // Subtracting the sample mean lowers every Γ(t) by the variance of that mean.
  result.tau_int.value = tau * (samples + 2 * window + 1) / (samples + 1);
  result.mean.error = std::sqrt(2 * result.tau_int.value * variance * (samples + 1)) / samples;
  return result;
}

double integrated_autocorrelation_time(std::span<const double> history, std::span<const int> chain_lengths) {
  return gamma_method(history, chain_lengths).tau_int.value;
}

double thinned_autocorrelation_time(const Autocorrelation& full, double spacing) {
  double tau = kUncorrelated;
  for (int k = 1; std::lround(k * spacing) < std::ssize(full.rho); ++k) tau += full.rho[std::lround(k * spacing)];
  // The mean of a part is no better than that of the whole.
  return std::max({kUncorrelated, tau, full.tau_int.value / spacing});
}

int sufficient_bin_size(double tau) {
  return std::max(1, static_cast<int>(std::ceil((tau - 1 / (4 * tau)) / kMissedVariance)));
}

int automatic_bin_size(double tau, int samples) {
  return std::clamp(samples / kFewestAutomaticBins, 1, sufficient_bin_size(tau));
}

}  // namespace fugacity
