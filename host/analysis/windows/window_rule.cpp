#include "host/analysis/windows/window_rule.hpp"

#include <algorithm>
#include <cmath>

#include "host/statistics/autocorrelation.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {
namespace {

/// What a window must hold of a term, by the profile at the longest decay that the data allow. The error of a pair
/// grows slowly with its window, so pairs can afford a margin against a weak slow mode that the fit does not see. The
/// margin is widest at second order, where the pair is the only product, and its error the smallest.
struct Margin {
  double least_share;
  double least_side;  ///< In units of 1 / T.
};
constexpr Margin kOfProducts{0.5, 0};
constexpr Margin kOfPairs{0.9, 1.25};
constexpr Margin kOfSecondOrder{0.98, 1.5};
/// The step that sizes the tail spans this many windows.
constexpr int kStepSpan = 2;
/// The profile is trusted to this share of the tail.
constexpr double kTailUncertainty = 0.5;
/// A window is large enough once its truncation is below this share of its statistical error.
constexpr double kTruncationOverError = 0.5;

}  // namespace

std::vector<TermWindow> windows_with_tails(const Extents& extents, double inverse_temperature, int largest_window,
                                           const Decay& decay, int factors, int order) {
  const Margin margin = factors > 2 ? kOfProducts : order > 2 ? kOfPairs : kOfSecondOrder;
  std::vector<TermWindow> windows;
  for (int window = 2; window <= largest_window; ++window) {
    if (window < margin.least_side * inverse_temperature ||
        share_in_window(extents, decay.longest, factors, window) < margin.least_share)
      continue;
    TermWindow own{.window = window, .step_from = std::max(0, window - 1 - kStepSpan), .step_to = window - 1};
    const auto tail_per_step = [&](double length) {
      const auto share = [&](int side) { return share_in_window(extents, length, factors, side); };
      return share(window) < 1 ? (1 - share(window)) / (share(own.step_to) - share(own.step_from)) : 0;
    };
    own.tail_per_step = tail_per_step(decay.length);
    own.truncation_per_step = kTailUncertainty * own.tail_per_step + (tail_per_step(decay.longest) - own.tail_per_step);
    windows.push_back(own);
  }
  return windows;
}

std::size_t first_large_enough(std::size_t count, const std::function<ErrorParts(std::size_t)>& errors_of) {
  for (std::size_t i = 0; i + 1 < count; ++i) {
    const auto [statistical, truncation] = errors_of(i);
    if (std::abs(truncation) <= kTruncationOverError * statistical) return i;
  }
  return count - 1;
}

WindowChoice fixed_windows(const WindowCumulants& cumulants, int window) {
  WindowChoice choice;
  for (int term = 0; term < cumulants.algebra().size(); ++term)
    choice.push_back({.window = cumulants.algebra().term(term).factors() > 1 ? window : cumulants.whole_volume()});
  return choice;
}

std::vector<TermKind> term_kinds(const TraceAlgebra& algebra) {
  std::vector<TermKind> kinds;
  for (int term = 0; term < algebra.size(); ++term) {
    const Monomial& own = algebra.term(term);
    kinds.push_back({own.factors(), own.order(), algebra.find(own.without_flavours()).value_or(term)});
  }
  return kinds;
}

WindowRule::WindowRule(const CumulantSamples& samples, std::span<const TermKind> terms, const Decay& decay)
    : whole_volume_(samples.largest_window() + 1), options_(terms.size()) {
  const auto error_of = [&](const auto& quantity) {
    return gamma_method(transformed(samples.effects, quantity), samples.chain_lengths).mean.error.value_or(0);
  };
  for (int term = 0; term < std::ssize(terms); ++term) {
    Options& options = options_[term];
    const auto [factors, order, leader] = terms[term];
    options.leader = leader;
    options.is_product = factors > 1;
    if (!options.is_product || options.leader != term) continue;
    options.whole_volume_error = error_of([&](const CumulantTable& table) { return table.back()[term]; });
    for (const TermWindow& own : windows_with_tails(samples.extents, samples.inverse_temperature,
                                                    samples.largest_window(), decay, factors, order)) {
      options.candidates.push_back({own, error_of([&](const CumulantTable& table) { return table[own.window][term]; }),
                                    error_of([&](const CumulantTable& table) { return own.value(table, term); }),
                                    own.step(samples.central, term),
                                    error_of([&](const CumulantTable& table) { return own.step(table, term); })});
    }
  }
}

TermWindow WindowRule::best_of(const Options& options, double lengthening) const {
  const std::vector<Candidate>& candidates = options.candidates;
  if (candidates.empty()) return {.window = whole_volume_, .is_too_long = options.is_product};
  const double scale = 1 / std::sqrt(lengthening);
  const auto step_of = [scale](const Candidate& candidate) {
    const double noise = std::min(candidate.step_error, std::abs(candidate.step));
    return std::sqrt(candidate.step * candidate.step - (1 - scale * scale) * noise * noise);
  };
  const Candidate& best = candidates[first_large_enough(candidates.size(), [&](std::size_t i) {
    return ErrorParts{scale * candidates[i].plain_error,
                      candidates[i].window.truncation_per_step * step_of(candidates[i])};
  })];
  TermWindow chosen = best.window;
  const double step = step_of(best);
  if (std::hypot(scale * best.error, chosen.truncation_per_step * step) >= scale * options.whole_volume_error)
    return {.window = whole_volume_};
  if (step > 0) chosen.truncation_per_step *= step / std::abs(best.step);
  return chosen;
}

WindowChoice WindowRule::choose(double lengthening) const {
  return transformed(options_, [&](const Options& own) { return best_of(options_[own.leader], lengthening); });
}

}  // namespace fugacity
