// Binned jackknife errors for functions of means over Markov chains.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "host/statistics/estimate.hpp"

namespace fugacity {

/// With fewer bins an error would be little better than a guess, so none is given.
inline constexpr int kFewestBins = 4;

/// The lengths of consecutive bins that cover every sample and never span two chains. A chain of n samples is cut
/// into floor(n / bin_size) bins whose lengths differ by at most one. A shorter chain is one bin.
std::vector<int> cut_into_bins(std::span<const int> chain_lengths, int bin_size);

/// The samples that a jackknife sample lacks. None by default.
struct Omission {
  int first = 0;
  int count = 0;

  /// A copy of `samples` without them.
  template <class Sample>
  [[nodiscard]] std::vector<Sample> applied_to(const std::vector<Sample>& samples) const {
    std::vector<Sample> rest(samples.begin(), samples.begin() + first);
    rest.insert(rest.end(), samples.begin() + first + count, samples.end());
    return rest;
  }
};

/// For any analysis, fits included. The values come from all samples. The errors come from leaving out one bin at a
/// time, with weights that suit bins of unequal length. A result that is undefined in some sample has no error.
std::vector<Estimate> jackknife(std::span<const int> bin_lengths,
                                const std::function<std::vector<double>(Omission)>& analysis);

using FunctionOfMeans = std::function<std::vector<double>(std::span<const double> means)>;

/// `function` of the column means of `samples`, which is [sample][column] and not empty.
std::vector<Estimate> jackknife(std::span<const std::vector<double>> samples, std::span<const int> bin_lengths,
                                const FunctionOfMeans& function);

/// The mean of one history.
Estimate binned_mean(std::span<const double> history, std::span<const int> bin_lengths);

}  // namespace fugacity
