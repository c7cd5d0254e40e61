// Averages of weights that span many orders of magnitude, and the change of β that evens them out.
#pragma once

#include <complex>
#include <span>
#include <vector>

namespace fugacity {

/// Values with mean 0 and variance 1, or all 0 if they differ only by rounding.
struct StandardForm {
  explicit StandardForm(std::span<const double> raw);

  double mean = 0;
  double inverse_width = 0;
  std::vector<double> values;
};

/// Weights that are held relative to the largest, so that none overflows.
class LogWeights {
 public:
  /// exp(logarithms[i] + tilt × variable[i]).
  LogWeights(std::span<const double> logarithms, double tilt, std::span<const double> variable);
  /// The real parts of exp(logarithms[i]).
  explicit LogWeights(std::span<const std::complex<double>> logarithms);

  /// ln ⟨w⟩. Undefined if the mean is not positive.
  [[nodiscard]] double log_mean() const;
  /// (Σ w)² / Σ w², or 0 if Σ w is negative.
  [[nodiscard]] double effective_samples() const;
  /// The variance of ln w, in which real and imaginary parts add. Unlike the effective samples, it hardly depends on
  /// whether the largest weights were met.
  [[nodiscard]] double variance_of_logarithms() const { return log_variance_; }
  [[nodiscard]] double mean_of(std::span<const double> values) const;
  /// w_i / ⟨w⟩ - 1.
  void write_relative_deviations(std::span<double> deviations) const;

 private:
  double log_scale_ = 0;
  double log_variance_ = 0;
  double sum_ = 0;
  std::vector<double> scaled_;
};

/// Weights whose logarithms have the variance v are led by ever rarer samples. On synthetic data the errors hold if
/// there are 40 exp(2v) independent ones. This is the largest such v.
double largest_weight_variance(double independent_samples);

/// The tilt that minimises ⟨(X - ⟨X⟩)²⟩ / ⟨X⟩² for X_i = exp(logarithms[i] + tilt × z_i), with z in standard form.
/// Undefined if the search fails.
double flattening_tilt(std::span<const double> logarithms, std::span<const double> z);

}  // namespace fugacity
