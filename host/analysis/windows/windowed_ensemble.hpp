// The cumulants of an ensemble with all that follows from a choice of their windows.
#pragma once

#include <span>
#include <vector>

#include "host/analysis/taylor/noise_variance.hpp"
#include "host/analysis/taylor/series_cut.hpp"
#include "host/analysis/windows/window_rule.hpp"
#include "host/products/flavour_series.hpp"

namespace fugacity {

class WindowedEnsemble {
 public:
  /// Some of the configurations must have boxes of this order. The configurations and lengths must outlive this object,
  /// and it must outlive its cuts.
  WindowedEnsemble(std::span<const Measurement> configurations, std::span<const int> chain_lengths, int order,
                   const SampleWeights& weights = {});

  [[nodiscard]] const WindowCumulants& cumulants() const { return cumulants_; }
  [[nodiscard]] const CumulantTable& central() const { return central_; }
  [[nodiscard]] std::span<const CumulantTable> effects() const { return effects_; }

  template <class S>
  [[nodiscard]] SeriesCut<S> cut(const WindowChoice& choice) const;

  /// The factor with which each term enters dot(form, ln Z).
  [[nodiscard]] std::vector<double> term_weights(const Series& form) const;
  /// The uncertainty of the tails in the sum of the terms with these weights.
  [[nodiscard]] double truncation(std::span<const double> weights, const WindowChoice& choice) const;
  /// The error of the weighted sum of the terms, by the Γ method alone, and without the truncation.
  [[nodiscard]] double statistical_error(std::span<const double> weights, const WindowChoice& choice) const;

  /// The noise variance of the weighted sum of the terms. A product has the share 1 - Π (1 - s) of noise in its
  /// variance, where s is that share in the variance of each of its traces. This is exact for single traces, and holds
  /// for nearly Gaussian ones in windows beyond their correlation length. Every noisy tier must have two replicas
  /// somewhere.
  [[nodiscard]] NoiseVariance noise_variance(std::span<const double> weights, const WindowChoice& choice) const;

 private:
  /// What each term multiplies in the series of ln Z.
  template <class S>
  [[nodiscard]] std::vector<S> term_series() const;

  std::span<const Measurement> configurations_;
  std::span<const int> chain_lengths_;
  WindowCumulants cumulants_;
  CumulantTable central_;
  std::vector<CumulantTable> effects_;
  std::vector<Series> series_;
  /// [flavour][n - 1][tier]: the share of that tier's noise in the variance of D_n on one configuration.
  std::array<Rows, 2> noise_shares_;
};

}  // namespace fugacity
