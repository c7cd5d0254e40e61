// Values and errors of any analysis of Markov chains, such that one error covers the truth in two cases of three.
// docs/taylor-coefficients.md gives the method and its measured coverage.
#pragma once

#include <concepts>
#include <optional>
#include <span>
#include <vector>

#include "host/statistics/jackknife.hpp"
#include "host/statistics/sample_weights.hpp"

namespace fugacity {

/// A quantity that is also known between the samples, so that its fluctuations are known better than they show.
struct SlowMode {
  std::vector<double> values;  ///< The quantity on each sample.
  double variance = 0;
  double tau = 0.5;  ///< τ_int, in samples.
};

struct SamplingOptions {
  std::optional<int> bin_size = {};  ///< If it is given, errors are those of the plain jackknife with such bins.
  bool bias_correction = true;
};

struct Resampled {
  Estimate estimate;  ///< The result less its bias, unless SamplingOptions turns that correction off.
  double plain = 0;   ///< The analysis of all samples.
  double bias = 0;    ///< The jackknife bias of `plain`. Also known if it was not removed.

  /// The estimate with its bias left in: for the parameter of a curve, or a ratio whose denominator may be near 0.
  [[nodiscard]] Estimate uncorrected() const { return {plain, estimate.error, estimate.shortfall}; }
};

class Sampling {
 public:
  using Analysis = std::function<std::vector<double>(Omission)>;

  /// The plain jackknife over these bins.
  template <std::convertible_to<std::span<const int>> Bins>
  Sampling(const Bins& bins) : bins_(std::begin(bins), std::end(bins)) {}
  /// `tau` is the longest τ_int of anything on these chains, in samples.
  Sampling(std::vector<int> chain_lengths, double tau, SamplingOptions options = {},
           std::vector<SlowMode> slow_modes = {});

  [[nodiscard]] const std::vector<int>& bins() const { return bins_; }
  [[nodiscard]] int bin_size() const { return bin_size_; }
  [[nodiscard]] const std::vector<int>& chain_lengths() const { return chain_lengths_; }
  [[nodiscard]] const SampleWeights& weights() const { return weights_; }
  /// The effective number of samples in a jackknife sample, which is their count if they have no weights.
  [[nodiscard]] double effective_samples(Omission omission = {}) const;
  /// Whether the bins are chosen automatically, and errors use the Γ method besides the jackknife.
  [[nodiscard]] bool is_automatic() const { return !options_.bin_size; }
  /// How many times as long the chains must be for an honest error, or 0 if they are long enough.
  [[nodiscard]] int shortfall() const;

  /// A copy for reweighted samples. Every analysis that it resamples must take its means with these weights.
  [[nodiscard]] Sampling weighted_by(SampleWeights weights) const;
  /// A copy with fewer blocks, for an analysis that is too slow to be repeated for every sample.
  [[nodiscard]] Sampling for_fits() const;
  /// A copy for quantities that live on the tail of a distribution. A sample that misses the tail has a low value and a
  /// small error, so these need longer chains.
  [[nodiscard]] Sampling for_tails() const;
  /// A copy for quantities with this τ_int, if that is longer than the one that is known.
  [[nodiscard]] Sampling for_slower(double tau) const;
  /// A copy for chains that are known to be this many times too short.
  [[nodiscard]] Sampling short_by(int shortfall) const;
  /// The plain jackknife over single samples. Its errors ignore autocorrelation, but scatter least.
  [[nodiscard]] Sampling unbinned() const;
  [[nodiscard]] Sampling restricted_to(const std::vector<bool>& kept) const;

  /// The results of the analysis with errors and biases. One that is undefined in some jackknife sample has no error.
  [[nodiscard]] std::vector<Resampled> resample(const Analysis& analysis) const;
  [[nodiscard]] std::vector<Estimate> estimate(const Analysis& analysis) const;
  /// The weighted mean of one history.
  [[nodiscard]] Estimate mean(std::span<const double> history) const;

 private:
  void choose_bins();
  [[nodiscard]] int samples() const;
  /// The shortest length of a block of samples that gives at most about `most_blocks_` blocks.
  [[nodiscard]] int block_size() const;

  std::vector<int> chain_lengths_;  ///< Empty if only the bins are known.
  double tau_ = 0.5;
  SamplingOptions options_{.bin_size = 1, .bias_correction = false};
  std::vector<SlowMode> slow_modes_;
  SampleWeights weights_;
  std::vector<int> bins_;
  int bin_size_ = 1;
  int most_blocks_ = 1024;
  bool for_tails_ = false;
  int least_shortfall_ = 0;
};

}  // namespace fugacity
