#include "host/statistics/jackknife.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/statistics/sample_weights.hpp"

namespace fugacity {
namespace {

/// Σ w x for each column over `count` samples from `first` on, and last Σ w.
std::vector<double> weighted_sums(std::span<const std::vector<double>> samples, const SampleWeights& weights,
                                  std::size_t first, std::size_t count) {
  const std::size_t columns = samples.front().size();
  std::vector<double> sums(columns + 1);
  for (std::size_t i = first; i < first + count; ++i) {
    const double weight = weights[i];
    for (std::size_t column = 0; column < columns; ++column) sums[column] += weight * samples[i][column];
    sums.back() += weight;
  }
  return sums;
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

JackknifeSamples::JackknifeSamples(std::span<const int> bin_lengths,
                                   const std::function<std::vector<double>(Omission)>& analysis)
    : values_(analysis({})), shifts_(values_.size()) {
  if (std::ssize(bin_lengths) < kFewestBins) return;
  const double samples = std::accumulate(bin_lengths.begin(), bin_lengths.end(), 0.0);
  int first = 0;
  for (const int length : bin_lengths) {
    const std::vector<double> values = analysis({first, length});
    for (std::size_t i = 0; i < values.size(); ++i) shifts_[i].push_back(values_[i] - values[i]);
    shares_.push_back(length / samples);
    first += length;
  }
}

std::vector<double> JackknifeSamples::samples(std::size_t result) const {
  std::vector<double> all = shifts_[result];
  for (double& value : all) value = values_[result] - value;
  return all;
}

// With h_j = 1 / share_j and the pseudo-values p_j = (h_j - 1) (a - a_j), the bias is -Σ p_j / h_j, and the variance is
// the average over bins of (p_j + bias)² / (h_j - 1).
double JackknifeSamples::bias(std::size_t result) const {
  double sum = 0;
  for (std::size_t bin = 0; bin < shares_.size(); ++bin) sum -= (1 - shares_[bin]) * shifts_[result][bin];
  return sum;
}

std::vector<double> JackknifeSamples::effects(std::size_t result) const {
  const double offset = bias(result);
  std::vector<double> history;
  for (std::size_t bin = 0; bin < shares_.size(); ++bin) {
    const double share = shares_[bin];
    history.push_back(static_cast<double>(shares_.size()) * ((1 - share) * shifts_[result][bin] + share * offset));
  }
  return history;
}

std::optional<double> JackknifeSamples::error(std::size_t result) const {
  const double offset = bias(result);
  double sum = 0;
  for (std::size_t bin = 0; bin < shares_.size(); ++bin) {
    const double rest_over_bin = 1 / shares_[bin] - 1;
    sum += std::pow(rest_over_bin * shifts_[result][bin] + offset, 2) / rest_over_bin;
  }
  const double error = std::sqrt(sum / static_cast<double>(shares_.size()));
  return std::isfinite(error) ? std::optional(error) : std::nullopt;
}

std::vector<Estimate> jackknife(std::span<const int> bin_lengths,
                                const std::function<std::vector<double>(Omission)>& analysis) {
  const JackknifeSamples samples(bin_lengths, analysis);
  std::vector<Estimate> estimates;
  for (const double value : samples.values()) estimates.push_back({value, samples.error(estimates.size())});
  return estimates;
}

std::function<std::vector<double>(Omission)> of_means(std::span<const std::vector<double>> samples,
                                                      FunctionOfMeans function) {
  return of_means(samples, {}, std::move(function));
}

std::function<std::vector<double>(Omission)> of_means(std::span<const std::vector<double>> samples,
                                                      const SampleWeights& weights, FunctionOfMeans function) {
  return [samples, weights, function = std::move(function),
          sums = weighted_sums(samples, weights, 0, samples.size())](Omission out) {
    std::vector<double> means = weighted_sums(samples, weights, out.first, out.count);
    const double rest = sums.back() - means.back();
    std::ranges::transform(sums, means, means.begin(), [&](double all, double bin) { return (all - bin) / rest; });
    means.pop_back();
    return function(means);
  };
}

std::function<std::vector<double>(Omission)> mean_of(std::span<const double> history, const SampleWeights& weights) {
  if (weights.is_flat()) return mean_of(history);
  std::vector<double> products(history.size());
  std::ranges::transform(history, weights.values(), products.begin(), std::multiplies{});
  return [products, weights](Omission out) {
    return std::vector{mean_of(products)(out).front() / mean_of(weights.values())(out).front()};
  };
}

std::function<std::vector<double>(Omission)> mean_of(std::span<const double> history) {
  return [history, sum = std::accumulate(history.begin(), history.end(), 0.0)](Omission out) {
    const std::span<const double> bin = history.subspan(out.first, out.count);
    const double rest = sum - std::accumulate(bin.begin(), bin.end(), 0.0);
    return std::vector{rest / static_cast<double>(history.size() - bin.size())};
  };
}

Estimate binned_mean(std::span<const double> history, std::span<const int> bin_lengths) {
  return jackknife(bin_lengths, mean_of(history)).front();
}

}  // namespace fugacity
