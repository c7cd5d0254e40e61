#include "host/statistics/sampling.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "host/statistics/autocorrelation.hpp"
#include "host/statistics/distributions.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {
namespace {

constexpr int kMostBlocksOfFits = 64;

/// What an honest error takes: this many samples, and this many τ_int or else this many chains.
struct Demand {
  int samples;
  double autocorrelation_times;
  int chains;
  double advised_times;  ///< How many τ_int to advise: more, since a short chain underestimates its τ_int.
};
constexpr Demand kForMeans{30, 20, 10, 50};
constexpr Demand kForTails{100, 80, 40, 120};

/// The size of the bins that cut `samples` into at most about `most`.
int size_for_count(int samples, int most) { return (samples + most - 1) / most; }

/// How many entries `kept` marks in each of the runs with these lengths. Runs that lose all are dropped.
std::vector<int> kept_lengths(std::span<const int> lengths, const std::vector<bool>& kept) {
  std::vector<int> result;
  auto next = kept.begin();
  for (const int length : lengths) {
    if (const auto count = std::count(next, next + length, true); count > 0) result.push_back(static_cast<int>(count));
    next += length;
  }
  return result;
}

struct Variance {
  double value = kUndefined;
  double dof = 1;
};

/// A result's jackknife over long bins, and its history over short blocks.
class TwoScales {
 public:
  TwoScales(const Sampling::Analysis& analysis, std::span<const int> chain_lengths, const std::vector<int>& bins,
            int block_size)
      : by_bin_(bins, analysis) {
    for (const int length : chain_lengths) blocks_per_chain_.push_back(std::max(1, length / block_size));
    const std::vector<int> blocks = cut_into_bins(chain_lengths, block_size);
    if (blocks != bins) by_block_.emplace(blocks, analysis);
  }

  [[nodiscard]] const JackknifeSamples& by_bin() const { return by_bin_; }
  [[nodiscard]] std::vector<double> history(std::size_t result) const {
    return (by_block_ ? *by_block_ : by_bin_).effects(result);
  }

  /// Bins miss the correlations across their ends, and the Γ method those beyond its window.
  [[nodiscard]] Variance variance(std::size_t result) const {
    const std::vector<double> effects = history(result);
    const std::optional<double> by_bins = by_bin_.error(result);
    if (!by_bins || !std::isfinite(std::accumulate(effects.begin(), effects.end(), 0.0))) return {};
    const Autocorrelation gamma = gamma_method(effects, blocks_per_chain_);
    const auto blocks = static_cast<double>(effects.size());
    // Neighbours are uncorrelated, so long bins would add nothing but their scatter.
    if (gamma.rho.size() > 1 && gamma.rho[1] <= 0) {
      return {autocovariance(effects, blocks_per_chain_, 0) / (blocks - 1), blocks - 1};
    }
    const auto lags = static_cast<double>(2 * gamma.rho.size() - 1);
    return {std::pow(std::max(*by_bins, gamma.mean.error.value_or(0)), 2), std::clamp(blocks / lags, 1.0, blocks - 1)};
  }

 private:
  JackknifeSamples by_bin_;
  std::optional<JackknifeSamples> by_block_;
  std::vector<int> blocks_per_chain_;
};

/// The variance of a slow mode's mean that the samples do not show.
struct HiddenVariance {
  std::vector<double> history;  ///< The mode's history, with mean zero.
  double variance;

  /// The part of the variance that a result with the history `other` inherits, by its regression on the mode.
  [[nodiscard]] double part_in(std::span<const double> other) const {
    const double square = std::inner_product(history.begin(), history.end(), history.begin(), 0.0);
    const double product = std::inner_product(history.begin(), history.end(), other.begin(), 0.0);
    return square > 0 ? std::pow(product / square, 2) * variance : 0;
  }
};

}  // namespace

Sampling::Sampling(std::vector<int> chain_lengths, double tau, SamplingOptions options,
                   std::vector<SlowMode> slow_modes)
    : chain_lengths_(std::move(chain_lengths)), tau_(tau), options_(options), slow_modes_(std::move(slow_modes)) {
  choose_bins();
}

int Sampling::samples() const {
  const std::vector<int>& lengths = chain_lengths_.empty() ? bins_ : chain_lengths_;
  return std::accumulate(lengths.begin(), lengths.end(), 0);
}

int Sampling::block_size() const { return std::max(1, size_for_count(samples(), most_blocks_)); }

void Sampling::choose_bins() {
  bin_size_ = options_.bin_size.value_or(std::max(automatic_bin_size(tau_, samples()), block_size()));
  bins_ = cut_into_bins(chain_lengths_, bin_size_);
}

int Sampling::shortfall() const {
  if (chain_lengths_.empty()) return 0;
  const Demand& demand = for_tails_ ? kForTails : kForMeans;
  // Chains of unequal length count as (Σ n)² / Σ n².
  const double squares = std::inner_product(chain_lengths_.begin(), chain_lengths_.end(), chain_lengths_.begin(), 0.0,
                                            std::plus{}, std::multiplies<double>{});
  const double tau = std::pow(samples(), 2) < demand.chains * squares ? tau_ : 0;
  const double fewest = demand.samples * (samples() / std::max(1.0, effective_samples()));
  if (samples() >= std::max(fewest, demand.autocorrelation_times * tau)) return least_shortfall_;
  return std::max(least_shortfall_,
                  static_cast<int>(std::ceil(std::max(fewest, demand.advised_times * tau) / samples())));
}

double Sampling::effective_samples(Omission omission) const {
  return weights_.without(omission).effective_samples(samples() - omission.count);
}

Sampling Sampling::weighted_by(SampleWeights weights) const {
  Sampling result = *this;
  result.weights_ = std::move(weights);
  return result;
}

Sampling Sampling::for_fits() const {
  Sampling result = *this;
  result.most_blocks_ = kMostBlocksOfFits;
  if (is_automatic()) result.choose_bins();
  return result;
}

Sampling Sampling::for_tails() const {
  Sampling result = *this;
  result.for_tails_ = true;
  return result;
}

Sampling Sampling::for_slower(double tau) const {
  Sampling result = *this;
  result.tau_ = std::max(tau_, tau);
  if (is_automatic()) result.choose_bins();
  return result;
}

Sampling Sampling::short_by(int shortfall) const {
  Sampling result = *this;
  result.least_shortfall_ = shortfall;
  return result;
}

Sampling Sampling::unbinned() const {
  constexpr int kMostBins = 1024;
  return Sampling(cut_into_bins(std::vector{samples()}, size_for_count(samples(), kMostBins))).weighted_by(weights_);
}

Sampling Sampling::restricted_to(const std::vector<bool>& kept) const {
  Sampling result = *this;
  result.chain_lengths_ = kept_lengths(chain_lengths_, kept);
  result.bins_ = kept_lengths(bins_, kept);
  result.weights_ = weights_.restricted_to(kept);
  for (SlowMode& mode : result.slow_modes_) {
    std::vector<double> values;
    for (std::size_t i = 0; i < kept.size(); ++i) {
      if (kept[i]) values.push_back(mode.values[i]);
    }
    mode.values = std::move(values);
  }
  if (is_automatic()) result.choose_bins();
  return result;
}

std::vector<Resampled> Sampling::resample(const Analysis& analysis) const {
  std::vector<Resampled> results;
  const auto take = [&, times = shortfall()](const JackknifeSamples& samples) {
    for (std::size_t i = 0; i < samples.values().size(); ++i) {
      const double plain = samples.values()[i];
      const std::optional<double> error = samples.error(i);
      const double bias = error ? samples.bias(i) : 0;
      results.push_back({{options_.bias_correction ? plain - bias : plain, error, error ? times : 0}, plain, bias});
    }
  };
  if (!is_automatic() || std::ssize(bins_) < kFewestBins) {
    take(JackknifeSamples(bins_, analysis));
    return results;
  }

  std::vector<HiddenVariance> hidden;
  for (const SlowMode& mode : slow_modes_) {
    const TwoScales shown(mean_of(mode.values), chain_lengths_, bins_, block_size());
    const double missing = 2 * mode.tau * mode.variance / samples() - shown.variance(0).value;
    if (missing > 0) hidden.push_back({shown.history(0), missing});
  }
  const TwoScales scales(analysis, chain_lengths_, bins_, block_size());
  take(scales.by_bin());
  // An error that a few large weights make up is as uncertain as one from so few samples.
  const double most_dof = std::max(1.0, weights_.samples_behind_error(samples()) - 1);
  for (std::size_t i = 0; i < results.size(); ++i) {
    double inherited = 0;
    for (const HiddenVariance& mode : hidden) inherited = std::max(inherited, mode.part_in(scales.history(i)));
    const Variance own = scales.variance(i);
    const double error = student_factor(std::min(own.dof, most_dof)) * std::sqrt(own.value + inherited);
    // A bias beyond the error is no small correction, and is itself unknown.
    results[i].estimate.error = std::max(error, std::abs(results[i].bias));
    if (!std::isfinite(error)) results[i].estimate = {results[i].plain, std::nullopt};
  }
  return results;
}

std::vector<Estimate> Sampling::estimate(const Analysis& analysis) const {
  return transformed(resample(analysis), &Resampled::estimate);
}

Estimate Sampling::mean(std::span<const double> history) const {
  return resample(mean_of(history, weights_)).front().uncorrected();
}

}  // namespace fugacity
