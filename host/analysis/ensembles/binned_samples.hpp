// Numbers from the configurations that hold an optional measurement, ready for the jackknife.
#pragma once

#include <algorithm>
#include <map>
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

  /// Adds a note unless all configurations have `what`. For programs written against version 0.2.
  void note_gaps(const Ensemble& ensemble, const std::string& what, std::vector<std::string>& notes) const {
    if (samples.size() < ensemble.configurations.size())
      notes.push_back("only " + std::to_string(samples.size()) + " configurations have " + what);
  }

  /// `function` of the samples' weighted means, in any jackknife sample. This object must outlive it.
  [[nodiscard]] Sampling::Analysis analysis(const FunctionOfMeans& function) const {
    return of_means(samples, sampling.weights(), function);
  }

  [[nodiscard]] std::vector<Estimate> estimate(const FunctionOfMeans& function) const {
    return sampling.estimate(analysis(function));
  }
};

/// The value of `key` that most configurations have; the smallest, if several do. `key` gives none for a measurement
/// that lacks the observable.
template <class Key>
auto commonest(const Ensemble& ensemble, const Key& key) {
  using Found = decltype(key(ensemble.configurations.front()));
  std::map<Found, int> counts{{std::nullopt, 0}};
  for (const Measurement& measurement : ensemble.configurations) {
    if (const Found found = key(measurement)) ++counts[found];
  }
  return std::ranges::max_element(counts, {}, [](const auto& entry) { return entry.second; })->first;
}

}  // namespace fugacity
