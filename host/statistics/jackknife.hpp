// Binned jackknife errors for functions of means over Markov chains.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "host/statistics/estimate.hpp"

namespace fugacity {

class SampleWeights;

/// With fewer bins an error would be little better than a guess, so none is given.
inline constexpr int kFewestBins = 4;

/// The lengths of consecutive bins that cover every sample and never span two chains. A chain of n samples is cut
/// into floor(n / bin_size) bins whose lengths differ by at most one. A shorter chain is one bin.
std::vector<int> cut_into_bins(std::span<const int> chain_lengths, int bin_size);

/// The samples that a jackknife sample lacks. None by default.
struct Omission {
  int first = 0;
  int count = 0;

  /// A copy of `samples` without the omitted ones.
  template <class Sample>
  [[nodiscard]] std::vector<Sample> applied_to(const std::vector<Sample>& samples) const {
    std::vector<Sample> rest(samples.begin(), samples.begin() + first);
    rest.insert(rest.end(), samples.begin() + first + count, samples.end());
    return rest;
  }
};

/// The results of an analysis of all samples, a, and without each bin j in turn, a_j. Bins may differ in length.
class JackknifeSamples {
 public:
  /// With fewer than kFewestBins bins, only the results from all samples are computed.
  JackknifeSamples(std::span<const int> bin_lengths, const std::function<std::vector<double>(Omission)>& analysis);

  [[nodiscard]] const std::vector<double>& values() const { return values_; }
  /// The values a_j of one result, each without one bin.
  [[nodiscard]] std::vector<double> samples(std::size_t result) const;
  /// The jackknife error of one result. Empty if there are too few bins, or if the result is undefined in some sample.
  [[nodiscard]] std::optional<double> error(std::size_t result) const;
  /// The bias of one result from all samples, to first order in 1 / samples.
  [[nodiscard]] double bias(std::size_t result) const;
  /// A history with one entry per bin and mean 0. To first order, the result fluctuates like that mean.
  [[nodiscard]] std::vector<double> effects(std::size_t result) const;

 private:
  std::vector<double> shares_;  ///< Each bin's share of the samples.
  std::vector<double> values_;
  std::vector<std::vector<double>> shifts_;  ///< a - a_j, as [result][j].
};

/// The results of any analysis, fits included, with their jackknife errors. Sampling gives better errors on short
/// chains.
std::vector<Estimate> jackknife(std::span<const int> bin_lengths,
                                const std::function<std::vector<double>(Omission)>& analysis);

using FunctionOfMeans = std::function<std::vector<double>(std::span<const double> means)>;

/// The analysis that is `function` of the column means of `samples`, which is [sample][column], is not empty, and must
/// outlive it.
std::function<std::vector<double>(Omission)> of_means(std::span<const std::vector<double>> samples,
                                                      FunctionOfMeans function);
/// The same analysis of the weighted means Σ w x / Σ w, with both sums taken within each jackknife sample.
std::function<std::vector<double>(Omission)> of_means(std::span<const std::vector<double>> samples,
                                                      const SampleWeights& weights, FunctionOfMeans function);

/// The analysis that gives the weighted mean of one history, which must outlive it.
std::function<std::vector<double>(Omission)> mean_of(std::span<const double> history, const SampleWeights& weights);

/// The analysis that gives the mean of one history, which must outlive it.
std::function<std::vector<double>(Omission)> mean_of(std::span<const double> history);

std::vector<Estimate> jackknife(std::span<const std::vector<double>> samples, std::span<const int> bin_lengths,
                                const FunctionOfMeans& function);
Estimate binned_mean(std::span<const double> history, std::span<const int> bin_lengths);

}  // namespace fugacity
