#include "host/analysis/ensembles/slow_modes.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "host/statistics/autocorrelation.hpp"

namespace fugacity {
namespace {

/// The trajectories of the chains that have a history, one chain after the other.
struct Trajectories {
  std::vector<GaugeObservables> fields;
  std::vector<int> chain_lengths;
  double spanned = 0;  ///< Between the first and last configuration of each chain.
  int steps = 0;       ///< Between its configurations.

  void add(std::span<const Measurement> chain, const TrajectoryHistories& histories) {
    const std::span<const GaugeObservables> history = history_of(chain, histories);
    const std::optional<ChainPosition>& first = chain.front().position;
    const std::optional<ChainPosition>& last = chain.back().position;
    if (history.empty() || !first || !last) return;
    fields.insert(fields.end(), history.begin(), history.end());
    chain_lengths.push_back(static_cast<int>(history.size()));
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

SlowModes slow_modes(const Ensemble& ensemble, const TrajectoryHistories& histories) {
  Trajectories all;
  std::span<const Measurement> rest = ensemble.configurations;
  for (const int length : ensemble.chain_lengths) {
    all.add(rest.first(length), histories);
    rest = rest.subspan(length);
  }
  if (all.steps == 0) return {};

  SlowModes result{static_cast<int>(all.fields.size()), {}};
  // Returns the mean over the trajectories.
  const auto add_mode = [&](const GaugeQuantity& quantity) {
    std::vector<double> history(all.fields.size());
    std::ranges::transform(all.fields, history.begin(), quantity);
    const Autocorrelation found = gamma_method(history, all.chain_lengths);
    SlowMode& mode = result.modes.emplace_back();
    for (const Measurement& measurement : ensemble.configurations) mode.values.push_back(quantity(measurement.gauge));
    mode.variance = std::pow(found.mean.error.value_or(0), 2) * result.trajectories / (2 * found.tau_int.value);
    mode.tau = thinned_autocorrelation_time(found, std::max(1.0, all.spanned / all.steps));
    return found.mean.value;
  };
  add_mode(&GaugeObservables::plaquette);
  const double loop = add_mode([](const GaugeObservables& gauge) { return gauge.polyakov.real(); });
  const double mean_imaginary = add_mode([](const GaugeObservables& gauge) { return gauge.polyakov.imag(); });
  const double centre = ensemble.parameters.quark.imaginary_mu == 0 ? 0 : mean_imaginary;
  add_mode([loop](const GaugeObservables& gauge) { return std::pow(gauge.polyakov.real() - loop, 2); });
  add_mode([centre](const GaugeObservables& gauge) { return std::pow(gauge.polyakov.imag() - centre, 2); });
  return result;
}

}  // namespace fugacity
