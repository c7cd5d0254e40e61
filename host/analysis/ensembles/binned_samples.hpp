// Numbers from the configurations that hold an optional measurement, ready for the jackknife.
#pragma once

#include <vector>

#include "host/analysis/ensembles/ensemble.hpp"
#include "host/statistics/sampling.hpp"

namespace fugacity {

struct BinnedSamples {
  std::vector<std::vector<double>> samples;
  std::vector<int> bins;
  Sampling sampling;

  /// `row` gives the numbers of a measurement, or none if it lacks them. `of_all` covers all configurations.
  template <class Row>
  BinnedSamples(const Ensemble& ensemble, const Sampling& of_all, const Row& row) : sampling(of_all) {
    std::vector<bool> kept;
    for (const Measurement& measurement : ensemble.configurations) {
      std::vector<double> numbers = row(measurement);
      kept.push_back(!numbers.empty());
      if (kept.back()) samples.push_back(std::move(numbers));
    }
    sampling = of_all.restricted_to(kept);
    bins = sampling.bins();
  }

  [[nodiscard]] std::vector<Estimate> estimate(const FunctionOfMeans& function) const {
    return sampling.estimate(of_means(samples, function));
  }
};

}  // namespace fugacity
