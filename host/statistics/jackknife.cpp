#include "host/statistics/jackknife.hpp"

#include <algorithm>
#include <cmath>

namespace fugacity {
namespace {

std::vector<double> column_sums(std::span<const std::vector<double>> samples, std::size_t columns) {
  std::vector<double> sums(columns);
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

std::vector<Estimate> jackknife(std::span<const int> bin_lengths,
                                const std::function<std::vector<double>(Omission)>& analysis) {
  std::vector<Estimate> estimates;
  for (const double value : analysis({})) estimates.push_back({value, std::nullopt});
  if (std::ssize(bin_lengths) < kFewestBins) return estimates;

  std::vector<std::vector<double>> shifts(estimates.size());
  int samples = 0;
  for (const int length : bin_lengths) {
    const std::vector<double> values = analysis({samples, length});
    for (std::size_t i = 0; i < values.size(); ++i) shifts[i].push_back(estimates[i].value - values[i]);
    samples += length;
  }
  for (std::size_t i = 0; i < estimates.size(); ++i) {
    const double error = error_from_shifts(shifts[i], bin_lengths, samples);
    if (std::isfinite(error)) estimates[i].error = error;
  }
  return estimates;
}

std::vector<Estimate> jackknife(std::span<const std::vector<double>> samples, std::span<const int> bin_lengths,
                                const FunctionOfMeans& function) {
  const std::size_t columns = samples.front().size();
  const std::vector<double> sums = column_sums(samples, columns);
  return jackknife(bin_lengths, [&](Omission omission) {
    const auto count = static_cast<double>(std::ssize(samples) - omission.count);
    std::vector<double> means = column_sums(samples.subspan(omission.first, omission.count), columns);
    std::ranges::transform(sums, means, means.begin(), [&](double all, double bin) { return (all - bin) / count; });
    return function(means);
  });
}

Estimate binned_mean(std::span<const double> history, std::span<const int> bin_lengths) {
  std::vector<std::vector<double>> samples;
  for (const double value : history) samples.push_back({value});
  return jackknife(samples, bin_lengths, [](std::span<const double> means) { return std::vector{means[0]}; }).front();
}

}  // namespace fugacity
