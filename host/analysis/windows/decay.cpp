#include "host/analysis/windows/decay.hpp"

#include <algorithm>
#include <cmath>

#include "host/statistics/autocorrelation.hpp"
#include "host/statistics/correlated_fit.hpp"
#include "host/statistics/distributions.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {
namespace {

constexpr int kFewestSteps = 3;
/// A covariance needs this many configurations for each of its points.
constexpr int kSamplesPerStep = 3;
/// A profile must lower χ² by this much. Without the second step it needs more, or its length would be a guess.
constexpr double kResolvedChi2 = 9;
constexpr double kResolvedFarOut = 25;
constexpr double kPoorFit = 0.01;
/// The lengths that are tried rise from the shortest by this factor, up to twice the largest window.
constexpr double kShortestLength = 0.15;
constexpr double kLengthRatio = 1.02;

/// What each window adds to one term.
struct Steps {
  std::vector<double> values;  ///< [window - 1]
  Rows histories;              ///< [window - 1][configuration], scaled so that their products are covariances.
};

Steps steps_of(int term, const CumulantSamples& samples) {
  const auto& [extents, central, effects, chain_lengths, with_boxes, inverse_temperature] = samples;
  Steps steps;
  for (int window = 1; window <= samples.largest_window(); ++window) {
    steps.values.push_back(central[window][term] - central[window - 1][term]);
    std::vector<double>& history = steps.histories.emplace_back();
    for (const CumulantTable& effect : effects) history.push_back(effect[window][term] - effect[window - 1][term]);
    const double scale =
        gamma_method(history, chain_lengths).mean.error.value_or(0) / std::sqrt(inner(history, history));
    for (double& value : history) value *= scale;
  }
  return steps;
}

struct ProfileFit {
  Decay decay;
  double probability;
};

/// Fits the profile to the steps from window `first` on, with a free amplitude. Empty unless that is resolved.
std::optional<ProfileFit> fit_profile(const Steps& steps, int first, const Extents& extents, int samples) {
  const auto windows = static_cast<int>(steps.values.size());
  const int count = std::min(windows - first + 1, samples / kSamplesPerStep);
  // The inverse of a sample covariance is too large by this factor (Hartlap et al., astro-ph/0608064).
  const double inflation = (samples - 1.0) / (samples - count - 2);
  Rows covariance(count, std::vector<double>(count));
  for (int i = 0; i < count; ++i) {
    for (int j = 0; j < count; ++j)
      covariance[i][j] = inflation * inner(steps.histories[first - 1 + i], steps.histories[first - 1 + j]);
  }

  std::vector<double> lengths{kShortestLength};
  while (lengths.back() < 2 * windows) lengths.push_back(lengths.back() * kLengthRatio);
  Rows vectors;
  for (const double length : lengths) {
    std::vector<double>& profile = vectors.emplace_back();
    for (int window = first; window < first + count; ++window)
      profile.push_back(share_in_window(extents, length, 2, window) - share_in_window(extents, length, 2, window - 1));
  }
  vectors.emplace_back(&steps.values[first - 1], &steps.values[first - 1] + count);
  const std::optional<Rows> whitened = decorrelated(covariance, vectors);
  if (!whitened) return std::nullopt;

  // By how much each profile lowers χ².
  const std::vector<double>& data = whitened->back();
  std::vector<double> gains;
  for (const std::vector<double>& profile : std::span(*whitened).first(lengths.size()))
    gains.push_back(inner(profile, profile) > 0 ? std::pow(inner(profile, data), 2) / inner(profile, profile) : 0);
  const std::size_t best = std::ranges::max_element(gains) - gains.begin();
  if (!(gains[best] > (first > 2 ? kResolvedFarOut : kResolvedChi2))) return std::nullopt;
  std::size_t last = gains.size() - 1;
  while (gains[last] < gains[best] - 1) --last;
  return ProfileFit{{lengths[best], lengths[last]},
                    chi2_probability(std::max(0.0, inner(data, data) - gains[best]), count - 2)};
}

Decay slower_of(const std::optional<Decay>& known, const Decay& other) {
  return known ? Decay{std::max(known->length, other.length), std::max(known->longest, other.longest)} : other;
}

/// The first step holds the contact terms, and serves only if the later ones show nothing. Further steps are dropped in
/// search of a slower mode, so a fit to the rest can only lengthen the decay: a faster one would be a fluctuation.
std::optional<Decay> decay_of(const Steps& steps, const Extents& extents, int samples) {
  std::optional<Decay> decay;
  for (int first = 1; first + kFewestSteps - 1 <= std::ssize(steps.values); ++first) {
    const std::optional<ProfileFit> fit = fit_profile(steps, first, extents, samples);
    if (!fit) break;
    decay = first > 2 ? slower_of(decay, fit->decay) : fit->decay;
    if (first > 1 && fit->probability > kPoorFit) break;
  }
  return decay;
}

}  // namespace

double share_in_window(const Extents& extents, double length, int factors, int window) {
  const double q = std::exp(-1 / length);
  const double per_link = std::max(0.0, 1 - 2 * std::pow(q, window) / (1 + q));
  int cut_axes = 0;
  for (int axis = 0; axis < 3; ++axis) cut_axes += 2 * window <= extents[axis] ? 1 : 0;
  return std::pow(per_link, cut_axes * (factors - 1));
}

std::optional<Decay> fit_decay(const CumulantSamples& samples, std::span<const int> terms, std::optional<Decay> known) {
  for (const int term : terms) {
    if (const std::optional<Decay> own = decay_of(steps_of(term, samples), samples.extents, samples.with_boxes))
      known = slower_of(known, *own);
  }
  return known;
}

}  // namespace fugacity
