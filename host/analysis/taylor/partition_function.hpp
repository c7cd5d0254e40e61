// Z(μ) / Z(0) as the gauge average of determinant ratios, in the variables of products.hpp.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "host/analysis/taylor/loop_controls.hpp"
#include "host/analysis/taylor/series_cut.hpp"
#include "host/model/measurement.hpp"
#include "host/products/flavour_series.hpp"
#include "host/statistics/sampling.hpp"

namespace fugacity {

/// The series is about the ensemble's own μ. At μ = 0 charge conjugation turns μ into -μ at equal action, so there the
/// odd orders of Z are set to zero.
template <class S>
class BasicPartitionFunction {
 public:
  /// There must be a configuration, and each must reach `order`. Every sampling must have the same `reweighting`.
  BasicPartitionFunction(std::span<const Measurement> configurations, int order, const SampleWeights& reweighting = {});

  /// Later estimates, weights and control variates have these windows, and errors include their truncation.
  void cut_by(SeriesCut<S> cut) { cut_ = std::move(cut); }
  /// Later estimates use these control variates where they help. Returns whether they do.
  bool control_by(const LoopControls& controls);

  /// Functions of the series of ln Z. The logarithm is taken within each jackknife sample.
  [[nodiscard]] std::vector<Estimate> estimate(const Sampling& sampling,
                                               const std::function<std::vector<double>(const S& ln_z)>& function) const;
  /// dot(form, ln Z) for each form. No error is below what Gaussian traces would give their covariances in it.
  [[nodiscard]] std::vector<Estimate> linear_forms(const Sampling& sampling, std::span<const S> forms) const;

  /// The values of the forms in any jackknife sample. The forms must outlive the returned function.
  [[nodiscard]] Sampling::Analysis analysis_of(std::span<const S> forms) const;
  [[nodiscard]] JackknifeSamples jackknife_samples(std::span<const S> forms, std::span<const int> bin_lengths) const;
  /// The correlation matrix of the forms. It comes from bins of this size, which may be too short for their errors.
  [[nodiscard]] Rows correlations(std::span<const S> forms, int bin_size) const;

  /// Each configuration's determinant ratio over Z / Z(0), times its reweighting factor over their mean, and as changed
  /// by any windows. To first order, ln Z fluctuates like the plain mean of these.
  [[nodiscard]] std::vector<S> weights() const;

 private:
  using Function = std::function<std::vector<double>(const S& ln_z)>;
  [[nodiscard]] Sampling::Analysis analysis_of(const Rows& terms, Function function) const;
  /// Adds to each error how far the uncertain tails could move that result.
  void add_truncations(std::vector<Estimate>& estimates, const Function& function) const;
  [[nodiscard]] const Rows& best_terms() const { return controlled_terms_.empty() ? terms_ : controlled_terms_; }

  [[nodiscard]] S symmetrized(const S& series) const { return step_ == 2 ? even_part(series) : series; }

  int step_;  ///< The step between the orders that do not vanish: 2 at μ = 0, and otherwise 1.
  /// The mean logarithm of the determinant ratios. Without it, powers of a large D_2 would cancel in every cumulant.
  S shift_;
  /// The terms of each determinant ratio over exp(shift_), times the reweighting factor, which is thus the first term.
  Rows terms_;
  Rows controlled_terms_;  ///< `terms_`, and then the corrections to ln Z, if there are any.
  /// The logarithm is Σ_m traces_[m][configuration] powers_[m]. Odd and even orders alternate.
  Rows traces_;
  std::vector<S> powers_;
  int per_flavour_ = 0;  ///< So many of `powers_` belong to each flavour.
  SeriesCut<S> cut_;
};

/// Z as a series in μ_u and μ_d, with a dynamical strange quark at their mean.
using PartitionFunction = BasicPartitionFunction<Series>;
/// Z as a series in μ_u, μ_d and μ_s, also of a quenched strange quark.
using FlavourPartitionFunction = BasicPartitionFunction<FlavourSeries>;

}  // namespace fugacity
