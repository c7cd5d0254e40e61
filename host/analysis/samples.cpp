#include "host/analysis/samples.hpp"

#include <algorithm>
#include <numeric>

namespace fugacity {

Samples samples_of(const EnsembleResult& result) {
  Samples samples{{}, result.jackknife_samples, {}};
  for (const auto& [name, values, autocorrelation] : result.histories) {
    std::vector<double> history = values;
    const auto coefficient =
        std::ranges::find(result.coefficients, name, [](const CoefficientResult& c) { return c.coefficient.name; });
    if (coefficient == result.coefficients.end()) {
      const SampleWeights& weights = result.reweighting.weights;
      samples.jackknife[name] = JackknifeSamples(result.bin_lengths, mean_of(values, weights)).samples(0);
      history = weights.linearised(values);
    } else {
      // It holds each configuration's effect to first order, which has no origin of its own.
      const double shift =
          coefficient->estimate.value - std::reduce(values.begin(), values.end()) / result.configurations;
      for (double& value : history) value += shift;
    }
    samples.histories[name] = history;
  }
  const auto error = [&](std::size_t i) {
    const auto& entry = result.coefficients[i];
    return result.windows.split_error(entry.coefficient.name, entry.estimate.error.value_or(kUndefined));
  };
  for (std::size_t i = 0; i < result.correlations.size(); ++i) {
    std::vector<double> row = result.correlations[i];
    for (std::size_t j = 0; j < row.size(); ++j)
      row[j] = row[j] * error(i).statistical * error(j).statistical + error(i).shift * error(j).shift;
    samples.covariance.push_back(row);
  }
  return samples;
}

}  // namespace fugacity
