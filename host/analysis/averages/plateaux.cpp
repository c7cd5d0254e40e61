#include "host/analysis/averages/plateaux.hpp"

#include <cmath>

#include "host/statistics/checks/fit_checks.hpp"

namespace fugacity {

Plateaux::Plateaux(const BinnedSamples& data, std::size_t separations, double spacing_ratio)
    : spacing_ratio_(spacing_ratio),
      times_(static_cast<int>(data.samples.front().size() / separations)),
      last_times_(separations) {
  constexpr double kClear = 4;
  const Sampling::Analysis loops = data.analysis([](auto means) { return std::vector(means.begin(), means.end()); });
  const std::vector<double> means = loops({});
  const std::vector<double> errors = fit_errors(data.sampling, loops);
  for (std::size_t i = 0; i < separations; ++i) {
    int& last = last_times_[i];
    while (last < times_ && means[i * times_ + last] > kClear * errors[i * times_ + last]) ++last;
  }
  errors_ = fit_errors(data.sampling, data.analysis([&](std::span<const double> sample) {
    std::vector<double> all(sample.size(), kUndefined);
    for (std::size_t i = 0; i < separations; ++i) {
      for (int t = 1; t < last_times_[i]; ++t) all[i * times_ + t - 1] = effective(sample, i, t);
    }
    return all;
  }));
}

double Plateaux::effective(std::span<const double> means, std::size_t separation, int t) const {
  return spacing_ratio_ * std::log(means[separation * times_ + t - 1] / means[separation * times_ + t]);
}

double Plateaux::potential(std::span<const double> means, std::size_t separation, int first_time) const {
  double sum = 0;
  double weights = 0;
  for (int t = first_time; t < last_times_[separation]; ++t) {
    const double weight = std::pow(errors_[separation * times_ + t - 1], -2);
    sum += weight * effective(means, separation, t);
    weights += weight;
  }
  return weights > 0 ? sum / weights : kUndefined;
}

}  // namespace fugacity
