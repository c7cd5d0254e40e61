// Errors of functions of independent estimates, for inputs whose samples are not at hand.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <span>
#include <vector>

#include "host/statistics/estimate.hpp"

namespace fugacity {

/// The results of `function`, with errors to first order in those of the inputs. There is no error unless every input
/// has one. The largest shortfall carries over. `function` is called twice for each input, so many points go to
/// propagate_fit.
inline std::vector<Estimate> propagate(std::span<const Estimate> inputs,
                                       const std::function<std::vector<double>(std::span<const double>)>& function) {
  constexpr double kStep = 1e-3;  // In units of an input's error.
  std::vector<double> point;
  int shortfall = 0;
  for (const Estimate& input : inputs) {
    point.push_back(input.value);
    shortfall = std::max(shortfall, input.shortfall);
  }
  std::vector<Estimate> results;
  for (const double value : function(point)) results.push_back({value, 0.0, shortfall});
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    const auto shifted = [&](double steps) {
      std::vector<double> moved = point;
      moved[i] += steps * kStep * inputs[i].error.value_or(0);
      return function(moved);
    };
    const std::vector<double> above = shifted(1);
    const std::vector<double> below = shifted(-1);
    for (std::size_t k = 0; k < results.size(); ++k) {
      const double error = std::hypot(results[k].error.value_or(kUndefined), (above[k] - below[k]) / (2 * kStep));
      results[k].error = inputs[i].error && std::isfinite(error) ? std::optional(error) : std::nullopt;
    }
  }
  return results;
}

}  // namespace fugacity
