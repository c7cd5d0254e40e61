// Z(μ_u, μ_d) / Z(0) as the gauge average of determinant ratios, in the variables of products.hpp.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "host/analysis/taylor/loop_controls.hpp"
#include "host/analysis/taylor/series.hpp"
#include "host/model/measurement.hpp"
#include "host/statistics/sampling.hpp"

namespace fugacity {

/// The series is about the ensemble's own μ. At μ = 0 charge conjugation turns μ into -μ at equal action, so there the
/// odd orders of Z are set to zero.
class PartitionFunction {
 public:
  /// There must be a configuration, and each must reach `order`.
  PartitionFunction(std::span<const Measurement> configurations, int order);

  /// Later estimates use these control variates where they help. Returns whether they do.
  bool control_by(const LoopControls& controls);

  /// Functions of the series of ln Z. The logarithm is taken within each jackknife sample.
  [[nodiscard]] std::vector<Estimate> estimate(
      const Sampling& sampling, const std::function<std::vector<double>(const Series& ln_z)>& function) const;
  /// dot(form, ln Z) for each form. No error is below what Gaussian traces would give their covariances in it.
  [[nodiscard]] std::vector<Estimate> linear_forms(const Sampling& sampling, std::span<const Series> forms) const;

  /// The correlation matrix of those. It comes from bins of this size, which may be too short for their errors.
  [[nodiscard]] Rows correlations(std::span<const Series> forms, int bin_size) const;

  /// Each configuration's determinant ratio over Z / Z(0). To first order, ln Z fluctuates like their mean.
  [[nodiscard]] std::vector<Series> weights() const;

 private:
  using Function = std::function<std::vector<double>(const Series& ln_z)>;
  [[nodiscard]] Sampling::Analysis analysis_of(const Rows& terms, Function function) const;
  [[nodiscard]] const Rows& best_terms() const { return controlled_terms_.empty() ? terms_ : controlled_terms_; }

  [[nodiscard]] Series symmetrized(const Series& series) const { return step_ == 2 ? even_part(series) : series; }

  int step_;  ///< Between the orders that do not vanish.
  /// The mean logarithm. Without it, powers of a large D_2 would cancel in every cumulant.
  Series shift_;
  Rows terms_;                               ///< Of each determinant ratio over exp(shift_).
  Rows controlled_terms_;                    ///< Those, and then the corrections to ln Z, if there are any.
  std::vector<std::vector<double>> traces_;  ///< [n - 1][configuration]: the term of μ_uⁿ in the logarithm.
};

}  // namespace fugacity
