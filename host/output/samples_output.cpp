#include "host/output/samples_output.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "host/analysis/windows/window_results.hpp"

namespace fugacity {

Json samples_json(const EnsembleResult& result) {
  Json json{
      {"label", fmt::format("{}, run {:.8}", result.parameters.to_string(), std::ranges::min(result.chain_labels))},
      {"chain_labels", result.chain_labels},
      {"chain_lengths", result.chain_lengths},
      {"bin_lengths", result.bin_lengths},
      {"traces", result.traces}};
  json["jackknife"] = result.jackknife_samples;
  for (const auto& [name, values, autocorrelation] : result.histories) {
    std::vector<double> history = values;
    const auto coefficient =
        std::ranges::find(result.coefficients, name, [](const CoefficientResult& c) { return c.coefficient.name; });
    if (coefficient == result.coefficients.end()) {
      json["jackknife"][name] = JackknifeSamples(result.bin_lengths, mean_of(values)).samples(0);
    } else {
      // It holds each configuration's effect to first order, which has no origin of its own.
      const double shift =
          coefficient->estimate.value - std::reduce(values.begin(), values.end()) / result.configurations;
      for (double& value : history) value += shift;
    }
    json["histories"][name] = history;
  }
  json["covariance"] = {{"names", Json::array()}, {"matrix", Json::array()}};
  const auto error = [&](std::size_t i) {
    const auto& entry = result.coefficients[i];
    return result.parts.get<WindowResults>().split_error(entry.coefficient.name,
                                                         entry.estimate.error.value_or(kUndefined));
  };
  for (std::size_t i = 0; i < result.correlations.size(); ++i) {
    std::vector<double> row = result.correlations[i];
    for (std::size_t j = 0; j < row.size(); ++j)
      row[j] = row[j] * error(i).statistical * error(j).statistical + error(i).shift * error(j).shift;
    json["covariance"]["names"].push_back(result.coefficients[i].coefficient.name);
    json["covariance"]["matrix"].push_back(row);
  }
  return json;
}

}  // namespace fugacity
