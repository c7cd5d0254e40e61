// Averages of weights that span many orders of magnitude, and the change of β that evens them out.
#pragma once

#include <complex>
#include <span>
#include <vector>

#include "host/statistics/sample_weights.hpp"

namespace fugacity {

/// Values with mean 0 and variance 1, or all 0 if they differ only by rounding.
struct StandardForm {
  explicit StandardForm(std::span<const double> raw, const SampleWeights& weights = {});

  double mean = 0;
  double inverse_width = 0;
  std::vector<double> values;
};

/// Weights that are held relative to the largest, so that none overflows. Every mean is taken with the
/// samples' own reweighting factors `prior`, and the effective samples count both.
class LogWeights {
 public:
  /// exp(logarithms[i] + tilt × variable[i]).
  LogWeights(std::span<const double> logarithms, double tilt, std::span<const double> variable,
             const SampleWeights& prior = {});
  /// The real parts of exp(logarithms[i]).
  explicit LogWeights(std::span<const std::complex<double>> logarithms, const SampleWeights& prior = {});

  /// ln ⟨w⟩. Undefined if the mean is not positive.
  [[nodiscard]] double log_mean() const;
  /// (Σ w)² / Σ w², or 0 if Σ w is negative.
  [[nodiscard]] double effective_samples() const;
  /// The variance of ln w, in which real and imaginary parts add. Unlike the effective samples, it hardly depends on
  /// whether the largest weights were met.
  [[nodiscard]] double variance_of_logarithms() const { return log_variance_; }
  [[nodiscard]] double mean_of(std::span<const double> values) const;
  /// w_i / ⟨w⟩ - 1, without the prior in w_i.
  void write_relative_deviations(std::span<double> deviations) const;

 private:
  void take_prior(const SampleWeights& prior);

  double log_scale_ = 0;
  double log_variance_ = 0;
  double sum_ = 0;
  double prior_sum_ = 0;
  std::vector<double> scaled_;
  std::vector<double> with_prior_;  ///< `scaled_` times the prior.
};

/// Weights whose logarithms have the variance v are led by ever rarer samples. On synthetic data the errors hold if
/// there are 40 exp(2v) independent ones. This is the largest such v.
double largest_weight_variance(double independent_samples);

/// The tilt that minimises ⟨(X - ⟨X⟩)²⟩ / ⟨X⟩² for X_i = exp(logarithms[i] + tilt × z_i), with z in standard form.
/// The squares count with the moduli of the weights `prior`, and ⟨X⟩ with their signs. Undefined if the search fails.
double flattening_tilt(std::span<const double> logarithms, std::span<const double> z, const SampleWeights& prior = {});

}  // namespace fugacity
