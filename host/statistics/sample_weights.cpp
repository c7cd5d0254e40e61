#include "host/statistics/sample_weights.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "host/support/vectors.hpp"

namespace fugacity {

SampleWeights SampleWeights::without(Omission omission) const {
  return is_flat() ? *this : SampleWeights(omission.applied_to(values_));
}

SampleWeights SampleWeights::restricted_to(const std::vector<bool>& kept) const {
  SampleWeights rest;
  for (std::size_t i = 0; i < values_.size(); ++i) {
    if (kept[i]) rest.values_.push_back(values_[i]);
  }
  return rest;
}

double SampleWeights::sum(std::size_t count) const {
  return is_flat() ? static_cast<double>(count) : std::accumulate(values_.begin(), values_.end(), 0.0);
}

double SampleWeights::effective_samples(std::size_t count) const {
  return is_flat() ? sum(count) : std::pow(sum(count), 2) / inner(values_, values_);
}

double SampleWeights::samples_behind_error(std::size_t count) const {
  return SampleWeights(transformed(values_, [](double weight) { return weight * weight; })).effective_samples(count);
}

double SampleWeights::mean(std::span<const double> history) const {
  if (is_flat()) return std::accumulate(history.begin(), history.end(), 0.0) / sum(history.size());
  // Rounding must not turn a constant into deviations that follow the weights.
  const bool is_constant = std::ranges::adjacent_find(history, std::not_equal_to{}) == history.end();
  return is_constant ? history.front() : inner(values_, history) / sum(history.size());
}

std::vector<double> SampleWeights::linearised(std::span<const double> history) const {
  std::vector<double> result(history.begin(), history.end());
  const double centre = mean(history);
  const double per_mean_weight = static_cast<double>(history.size()) / sum(history.size());
  for (std::size_t i = 0; i < values_.size(); ++i)
    result[i] = centre + (history[i] - centre) * values_[i] * per_mean_weight;
  return result;
}

}  // namespace fugacity
