#include "host/analysis/gaussian/reweighting.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "host/statistics/estimate.hpp"
#include "host/statistics/fits.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {
namespace {

double variance_about_mean(std::span<const double> values, const SampleWeights& weights) {
  const double mean = weights.mean(values);
  double sum = 0;
  for (std::size_t i = 0; i < values.size(); ++i) sum += weights[i] * (values[i] - mean) * (values[i] - mean);
  return sum / weights.sum(values.size());
}

}  // namespace

StandardForm::StandardForm(std::span<const double> raw, const SampleWeights& weights)
    : mean(weights.mean(raw)), values(raw.begin(), raw.end()) {
  for (double& value : values) value -= mean;
  const double width = std::sqrt(variance_about_mean(raw, weights));
  inverse_width = width > 1e-10 * std::abs(mean) ? 1 / width : 0;
  for (double& value : values) value *= inverse_width;
}

LogWeights::LogWeights(std::span<const double> logarithms, double tilt, std::span<const double> variable,
                       const SampleWeights& prior)
    : scaled_(logarithms.size()) {
  for (std::size_t i = 0; i < scaled_.size(); ++i) scaled_[i] = logarithms[i] + tilt * variable[i];
  log_scale_ = std::ranges::max(scaled_);
  log_variance_ = variance_about_mean(scaled_, prior);
  for (double& weight : scaled_) weight = std::exp(weight - log_scale_);
  take_prior(prior);
}

LogWeights::LogWeights(std::span<const std::complex<double>> logarithms, const SampleWeights& prior)
    : scaled_(transformed(logarithms, [](std::complex<double> z) { return z.real(); })) {
  const std::vector<double> phases = transformed(logarithms, [](std::complex<double> z) { return z.imag(); });
  log_scale_ = std::ranges::max(scaled_);
  log_variance_ = variance_about_mean(scaled_, prior) + variance_about_mean(phases, prior);
  for (std::size_t i = 0; i < scaled_.size(); ++i) scaled_[i] = std::exp(scaled_[i] - log_scale_) * std::cos(phases[i]);
  take_prior(prior);
}

void LogWeights::take_prior(const SampleWeights& prior) {
  prior_sum_ = prior.sum(scaled_.size());
  with_prior_ = scaled_;
  for (std::size_t i = 0; i < scaled_.size(); ++i) sum_ += with_prior_[i] *= prior[i];
}

double LogWeights::log_mean() const { return sum_ > 0 ? log_scale_ + std::log(sum_ / prior_sum_) : kUndefined; }

double LogWeights::effective_samples() const { return sum_ > 0 ? sum_ * sum_ / inner(with_prior_, with_prior_) : 0; }

double LogWeights::mean_of(std::span<const double> values) const { return inner(with_prior_, values) / sum_; }

void LogWeights::write_relative_deviations(std::span<double> deviations) const {
  const double inverse_mean = prior_sum_ / sum_;
  std::ranges::transform(scaled_, deviations.begin(), [&](double weight) { return weight * inverse_mean - 1; });
}

double largest_weight_variance(double independent_samples) {
  constexpr double kFewestAtFlatWeights = 40;
  // A chain too short even for flat weights has its own flag.
  constexpr double kNearlyFlat = 0.1;
  return std::max(std::log(independent_samples / kFewestAtFlatWeights) / 2, kNearlyFlat);
}

double flattening_tilt(std::span<const double> logarithms, std::span<const double> z, const SampleWeights& prior) {
  const int count = static_cast<int>(z.size());
  std::vector<double> products(count);
  std::ranges::transform(logarithms, z, products.begin(), std::multiplies{});
  // The regression is already the answer for a Gaussian distribution.
  const double start = -prior.mean(products);
  const auto solution = least_squares(
      [&](std::span<const double> tilt, std::span<double> residuals) {
        LogWeights(logarithms, tilt[0], z, prior).write_relative_deviations(residuals);
        // A sample with a negative weight adds to the scatter like any other.
        for (int i = 0; i < count; ++i) residuals[i] *= std::sqrt(std::abs(prior[i]));
      },
      count, {start});
  return solution ? solution->front() : kUndefined;
}

}  // namespace fugacity
