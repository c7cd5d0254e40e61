#include "host/analysis/gaussian/reweighting.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/statistics/estimate.hpp"
#include "host/statistics/fits.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {
namespace {

double variance_about_mean(std::span<const double> values) {
  const auto count = static_cast<double>(values.size());
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
  double sum = 0;
  for (const double value : values) sum += (value - mean) * (value - mean);
  return sum / count;
}

}  // namespace

StandardForm::StandardForm(std::span<const double> raw) : values(raw.begin(), raw.end()) {
  const auto count = static_cast<double>(raw.size());
  mean = std::accumulate(raw.begin(), raw.end(), 0.0) / count;
  for (double& value : values) value -= mean;
  const double width = std::sqrt(inner(values, values) / count);
  inverse_width = width > 1e-10 * std::abs(mean) ? 1 / width : 0;
  for (double& value : values) value *= inverse_width;
}

LogWeights::LogWeights(std::span<const double> logarithms, double tilt, std::span<const double> variable)
    : scaled_(logarithms.size()) {
  for (std::size_t i = 0; i < scaled_.size(); ++i) scaled_[i] = logarithms[i] + tilt * variable[i];
  log_scale_ = std::ranges::max(scaled_);
  log_variance_ = variance_about_mean(scaled_);
  for (double& weight : scaled_) {
    weight = std::exp(weight - log_scale_);
    sum_ += weight;
  }
}

LogWeights::LogWeights(std::span<const std::complex<double>> logarithms)
    : scaled_(transformed(logarithms, [](std::complex<double> z) { return z.real(); })) {
  const std::vector<double> phases = transformed(logarithms, [](std::complex<double> z) { return z.imag(); });
  log_scale_ = std::ranges::max(scaled_);
  log_variance_ = variance_about_mean(scaled_) + variance_about_mean(phases);
  for (std::size_t i = 0; i < scaled_.size(); ++i) {
    sum_ += scaled_[i] = std::exp(scaled_[i] - log_scale_) * std::cos(phases[i]);
  }
}

double LogWeights::log_mean() const {
  return sum_ > 0 ? log_scale_ + std::log(sum_ / static_cast<double>(scaled_.size())) : kUndefined;
}

double LogWeights::effective_samples() const { return sum_ > 0 ? sum_ * sum_ / inner(scaled_, scaled_) : 0; }

double LogWeights::mean_of(std::span<const double> values) const { return inner(scaled_, values) / sum_; }

void LogWeights::write_relative_deviations(std::span<double> deviations) const {
  const double inverse_mean = static_cast<double>(scaled_.size()) / sum_;
  std::ranges::transform(scaled_, deviations.begin(), [&](double weight) { return weight * inverse_mean - 1; });
}

double largest_weight_variance(double independent_samples) {
  constexpr double kFewestAtFlatWeights = 40;
  // A chain too short even for flat weights has its own flag.
  constexpr double kNearlyFlat = 0.1;
  return std::max(std::log(independent_samples / kFewestAtFlatWeights) / 2, kNearlyFlat);
}

double flattening_tilt(std::span<const double> logarithms, std::span<const double> z) {
  const int count = static_cast<int>(z.size());
  // The regression is already the answer for a Gaussian distribution.
  const double start = -inner(logarithms, z) / count;
  const auto solution = least_squares(
      [&](std::span<const double> tilt, std::span<double> residuals) {
        LogWeights(logarithms, tilt[0], z).write_relative_deviations(residuals);
      },
      count, {start});
  return solution ? solution->front() : kUndefined;
}

}  // namespace fugacity
