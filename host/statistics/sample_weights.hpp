// The weights of samples in a reweighted mean, ⟨O⟩ = Σ w O / Σ w.
#pragma once

#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "host/statistics/jackknife.hpp"

namespace fugacity {

/// One weight for each sample. They may be negative, but their sum must be positive. Without values every weight is 1,
/// for any number of samples, and each formula then gives the bits of its unweighted form.
class SampleWeights {
 public:
  SampleWeights() = default;
  explicit SampleWeights(std::vector<double> values) : values_(std::move(values)) {}

  [[nodiscard]] bool is_flat() const { return values_.empty(); }
  [[nodiscard]] const std::vector<double>& values() const { return values_; }
  [[nodiscard]] double operator[](std::size_t sample) const { return is_flat() ? 1 : values_[sample]; }

  [[nodiscard]] SampleWeights without(Omission omission) const;
  [[nodiscard]] SampleWeights restricted_to(const std::vector<bool>& kept) const;

  /// Σ w over the `count` samples.
  [[nodiscard]] double sum(std::size_t count) const;
  /// Kish's effective sample size (Σ w)² / Σ w² of the `count` samples.
  [[nodiscard]] double effective_samples(std::size_t count) const;
  /// (Σ w²)² / Σ w⁴: how many of the `count` samples take part in the error of a mean.
  [[nodiscard]] double samples_behind_error(std::size_t count) const;

  [[nodiscard]] double mean(std::span<const double> history) const;
  /// ⟨O⟩ + (O - ⟨O⟩) w / ⟨w⟩ on each sample. Its plain mean is the weighted mean of `history`, and fluctuates like that
  /// to first order, so the Γ method applies to it.
  [[nodiscard]] std::vector<double> linearised(std::span<const double> history) const;

 private:
  std::vector<double> values_;
};

}  // namespace fugacity
