// Numbers from the configurations that hold an optional measurement, ready for the jackknife.
#pragma once

#include <vector>

#include "host/analysis/ensemble.hpp"
#include "host/statistics/jackknife.hpp"

namespace fugacity {

struct BinnedSamples {
  std::vector<std::vector<double>> samples;
  std::vector<int> bins;

  /// `row` gives the numbers of a measurement, or none if it lacks them. Of `all_bins`, those that are not empty stay.
  template <class Row>
  BinnedSamples(const Ensemble& ensemble, std::span<const int> all_bins, const Row& row) {
    auto next = ensemble.configurations.begin();
    for (const int length : all_bins) {
      const std::size_t before = samples.size();
      for (const auto end = next + length; next != end; ++next) {
        if (std::vector<double> numbers = row(*next); !numbers.empty()) samples.push_back(std::move(numbers));
      }
      if (samples.size() > before) bins.push_back(static_cast<int>(samples.size() - before));
    }
  }

  [[nodiscard]] std::vector<Estimate> estimate(const FunctionOfMeans& function) const {
    return jackknife(samples, bins, function);
  }
};

}  // namespace fugacity
