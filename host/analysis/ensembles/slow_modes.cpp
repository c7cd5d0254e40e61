#include "host/analysis/ensembles/slow_modes.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "host/statistics/autocorrelation.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {
namespace {

/// The trajectories of the chains that have a history, one chain after the other.
struct Trajectories {
  std::vector<GaugeObservables> fields;
  std::vector<int> chain_lengths;
  std::vector<std::vector<LineModes>> line_modes;
  double spanned = 0;  ///< The trajectories between the first and last configuration of each chain.
  int steps = 0;       ///< The intervals between consecutive configurations, in all chains.

  void add(std::span<const Measurement> chain, const TrajectoryHistories& histories,
           const ChainBackgrounds& backgrounds) {
    const std::span<const GaugeObservables> history = history_of(chain, histories);
    const std::optional<ChainPosition>& first = chain.front().position;
    const std::optional<ChainPosition>& last = chain.back().position;
    if (history.empty() || !first || !last) return;
    fields.insert(fields.end(), history.begin(), history.end());
    chain_lengths.push_back(static_cast<int>(history.size()));
    if (const auto found = backgrounds.find(first->chain_id); found != backgrounds.end()) {
      const std::vector<LineModes>& all = found->second.line_modes;
      line_modes.emplace_back(all.end() - std::min(std::ssize(all), std::ssize(history)), all.end());
    }
    spanned += static_cast<double>(last->trajectory - first->trajectory);
    steps += static_cast<int>(chain.size()) - 1;
  }
};

using GaugeQuantity = std::function<double(const GaugeObservables&)>;

}  // namespace

std::span<const GaugeObservables> history_of(std::span<const Measurement> chain, const TrajectoryHistories& histories) {
  constexpr double kRounding = 1e-6;
  const std::optional<ChainPosition>& first = chain.front().position;
  const auto found = first ? histories.find(first->chain_id) : histories.end();
  if (found == histories.end() || first->trajectory < 1 || first->trajectory > std::ssize(found->second)) return {};
  const auto history = std::span(found->second).subspan(first->trajectory - 1);
  return std::abs(history.front().plaquette - chain.front().gauge.plaquette) > kRounding ? history.first(0) : history;
}

SlowModes slow_modes(const Ensemble& ensemble, const TrajectoryHistories& histories,
                     const ChainBackgrounds& backgrounds) {
  Trajectories all;
  for (const std::span<const Measurement> chain : ensemble.chains()) all.add(chain, histories, backgrounds);
  if (all.steps == 0) return {};

  SlowModes result{static_cast<int>(all.fields.size()), {}};
  const double spacing = std::max(1.0, all.spanned / all.steps);
  // Returns the mean over the trajectories.
  const auto add_mode = [&](const GaugeQuantity& quantity) {
    const Autocorrelation found = gamma_method(transformed(all.fields, quantity), all.chain_lengths);
    SlowMode& mode = result.modes.emplace_back();
    for (const Measurement& measurement : ensemble.configurations) mode.values.push_back(quantity(measurement.gauge));
    mode.variance = std::pow(found.mean.error.value_or(0), 2) * result.trajectories / (2 * found.tau_int.value);
    mode.tau = thinned_autocorrelation_time(found, spacing);
    return found.mean.value;
  };
  add_mode(&GaugeObservables::plaquette);
  const double loop = add_mode([](const GaugeObservables& gauge) { return gauge.polyakov.real(); });
  if (const std::optional<LoopBound> bound = loop_bound(all.line_modes)) {
    SlowMode& mode = result.modes.back();
    mode.variance = std::max(mode.variance, bound->variance);
    mode.tau = std::max(mode.tau, thinned_autocorrelation_time(bound->autocorrelation, spacing));
  }
  const double mean_imaginary = add_mode([](const GaugeObservables& gauge) { return gauge.polyakov.imag(); });
  const double centre = ensemble.parameters.quark.imaginary_mu == 0 ? 0 : mean_imaginary;
  add_mode([loop](const GaugeObservables& gauge) { return std::pow(gauge.polyakov.real() - loop, 2); });
  add_mode([centre](const GaugeObservables& gauge) { return std::pow(gauge.polyakov.imag() - centre, 2); });
  return result;
}

ForkDoubt doubt_about_forks(const Ensemble& ensemble, const ChainBackgrounds& backgrounds, double tau) {
  std::vector<ChainStretch> stretches;
  double spacing = 1;
  for (const std::span<const Measurement> chain : ensemble.chains()) {
    const ChainPosition first = chain.front().position.value_or(ChainPosition{});
    const ChainPosition last = chain.back().position.value_or(first);
    const auto found = backgrounds.find(first.chain_id);
    if (found == backgrounds.end()) continue;
    const int before = found->second.thermalize;
    stretches.push_back({first.chain_id, found->second.origin, before + first.trajectory, before + last.trajectory});
    const auto steps = static_cast<double>(chain.size() - 1);
    spacing = std::max(spacing, static_cast<double>(last.trajectory - first.trajectory) / std::max(1.0, steps));
  }
  // τ_int = 1/2 shows no correlation at all.
  return doubt_about_forks(stretches, (tau - 0.5) * spacing);
}

}  // namespace fugacity
