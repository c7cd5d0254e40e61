#include "host/statistics/jackknife.hpp"

#include <algorithm>
#include <cmath>

namespace fugacity {
namespace {

std::vector<double> column_sums(std::span<const std::vector<double>> samples) {
  std::vector<double> sums(samples.front().size());
  for (const auto& sample : samples) std::ranges::transform(sums, sample, sums.begin(), std::plus{});
  return sums;
}

/// `shifts[j]` is θ - θ_j, where θ_j lacks bin j. With h_j = samples / bin_lengths[j] and the pseudo-values
/// p_j = (h_j - 1) (θ - θ_j), the variance is the average over bins of (p_j - Σ_k p_k / h_k)² / (h_j - 1).
double error_from_shifts(std::span<const double> shifts, std::span<const int> bin_lengths, double samples) {
  double centre = 0;
  for (std::size_t bin = 0; bin < shifts.size(); ++bin) centre += (1 - bin_lengths[bin] / samples) * shifts[bin];
  double sum = 0;
  for (std::size_t bin = 0; bin < shifts.size(); ++bin) {
    const double rest_over_bin = samples / bin_lengths[bin] - 1;
    sum += std::pow(rest_over_bin * shifts[bin] - centre, 2) / rest_over_bin;
  }
  return std::sqrt(sum / static_cast<double>(shifts.size()));
}

}  // namespace

std::vector<int> cut_into_bins(std::span<const int> chain_lengths, int bin_size) {
  std::vector<int> lengths;
  for (const int length : chain_lengths) {
    const int bins = std::max(1, length / bin_size);
    for (int bin = 0; bin < bins; ++bin) lengths.push_back(length / bins + (bin < length % bins ? 1 : 0));
  }
  return lengths;
}

std::vector<Estimate> jackknife(std::span<const std::vector<double>> samples, std::span<const int> bin_lengths,
                                const FunctionOfMeans& function) {
  const auto count = static_cast<double>(samples.size());
  const std::vector<double> sums = column_sums(samples);
  std::vector<double> means = sums;
  for (double& mean : means) mean /= count;
  std::vector<Estimate> estimates;
  for (const double value : function(means)) estimates.push_back({value, std::nullopt});
  if (std::ssize(bin_lengths) < kFewestBins) return estimates;

  std::vector<std::vector<double>> shifts(estimates.size());
  for (const int length : bin_lengths) {
    std::ranges::transform(sums, column_sums(samples.first(length)), means.begin(),
                           [&](double all, double bin) { return (all - bin) / (count - length); });
    samples = samples.subspan(length);
    const std::vector<double> values = function(means);
    for (std::size_t i = 0; i < values.size(); ++i) shifts[i].push_back(estimates[i].value - values[i]);
  }
  for (std::size_t i = 0; i < estimates.size(); ++i) {
    estimates[i].error = error_from_shifts(shifts[i], bin_lengths, count);
  }
  return estimates;
}

Estimate binned_mean(std::span<const double> history, std::span<const int> bin_lengths) {
  std::vector<std::vector<double>> samples;
  for (const double value : history) samples.push_back({value});
  return jackknife(samples, bin_lengths, [](std::span<const double> means) { return std::vector{means[0]}; }).front();
}

}  // namespace fugacity
