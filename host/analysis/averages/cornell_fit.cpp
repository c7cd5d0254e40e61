#include "host/analysis/averages/cornell_fit.hpp"

#include <algorithm>
#include <cmath>

#include "host/statistics/checks/fit_checks.hpp"
#include "host/statistics/propagation.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {

CornellFit::CornellFit(const LoopEnsemble& loops, int first_time, std::pair<double, double> range)
    : loops_(&loops), first_time_(first_time) {
  constexpr double kRounding = 1e-3;
  constexpr std::size_t kFewestPoints = 4;
  for (std::size_t i = 0; i < loops.distances.size(); ++i) {
    const double r = loops.distances[i];
    if (r > range.first - kRounding && r < range.second + kRounding && loops.plateaux.last_time(i) > first_time)
      points_.push_back(i);
  }
  if (points_.size() < kFewestPoints) return;
  const Sampling::Analysis points = loops.data.analysis([this](auto means) { return potentials(means); });
  const std::vector<double> values = points({});
  errors_ = fit_errors(loops.data.sampling, points);
  const auto slack = [&](double scatter) { return 1 - fit(values, scatter).chi2_per_dof; };
  if (slack(0) < 0) scatter_ = rising_root(slack, 0, std::ranges::max(values));

  for (const Resampled& result : loops.data.sampling.resample(analysis())) estimates_.push_back(result.uncorrected());
  const auto scattered = transformed(values, [this](double value) { return Estimate{value, scatter_}; });
  for (const Estimate& effect : propagate(scattered, [this](auto moved) { return results(moved); }))
    effects_.push_back(effect.error.value_or(0));
}

std::pair<double, double> CornellFit::range() const {
  const auto [first, last] = std::ranges::minmax(points_, {}, [this](std::size_t i) { return loops_->distances[i]; });
  return {loops_->distances[first], loops_->distances[last]};
}

Sampling::Analysis CornellFit::analysis() const {
  return loops_->data.analysis([this](auto means) { return results(potentials(means)); });
}

std::vector<double> CornellFit::potentials(std::span<const double> means) const {
  return transformed(points_, [&](std::size_t i) { return loops_->plateaux.potential(means, i, first_time_); });
}

Fit CornellFit::fit(std::span<const double> potentials, double scatter) const {
  std::vector<std::vector<double>> terms;
  std::vector<double> errors;
  for (const std::size_t i : points_) {
    terms.push_back({1, -loops_->coulomb[i], loops_->distances[i]});
    errors.push_back(std::hypot(errors_[errors.size()], scatter));
  }
  return fit_linear(terms, potentials, errors);
}

std::vector<double> CornellFit::results(std::span<const double> potentials) const {
  constexpr double kSommerForce = 1.65;
  const std::vector<double> a = fit(potentials, scatter_).parameters;
  return {std::sqrt(kSommerForce - a[1]) / std::sqrt(a[2]), std::sqrt(a[2]), a[0], a[1]};
}

}  // namespace fugacity
