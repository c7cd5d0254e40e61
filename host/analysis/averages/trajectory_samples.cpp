#include "host/analysis/averages/trajectory_samples.hpp"

#include <algorithm>
#include <cmath>

#include "host/statistics/autocorrelation.hpp"
#include "host/support/vectors.hpp"

namespace fugacity {

namespace {

double loop_modulus(const GaugeObservables& gauge) { return std::abs(gauge.polyakov); }

}  // namespace

std::optional<TrajectorySamples> TrajectorySamples::of(const Ensemble& ensemble, const AnalysisOptions& options) {
  if (!ensemble.weights.is_flat() || options.bin_size || !options.control_variates) return std::nullopt;
  TrajectorySamples all;
  for (const std::span<const Measurement> chain : ensemble.chains()) {
    const std::span<const GaugeObservables> history = history_of(chain, options.trajectories);
    if (history.size() < chain.size()) return std::nullopt;
    all.fields.insert(all.fields.end(), history.begin(), history.end());
    all.chain_lengths.push_back(static_cast<int>(history.size()));
  }
  return all;
}

Sampling TrajectorySamples::sampling_for(std::span<const double> values) const {
  return {chain_lengths, std::max(integrated_autocorrelation_time(values, chain_lengths),
                                  integrated_autocorrelation_time(transformed(fields, loop_modulus), chain_lengths))};
}

PolyakovModulus polyakov_modulus(const Ensemble& ensemble, const AnalysisOptions& options, const Sampling& sampling) {
  const std::optional<TrajectorySamples> all = TrajectorySamples::of(ensemble, options);
  const std::vector<double> moduli =
      transformed(all ? all->fields : transformed(ensemble.configurations, &Measurement::gauge), loop_modulus);
  const Sampling own = all ? all->sampling_for(moduli) : sampling;
  const Estimate mean = own.mean(moduli);
  Estimate variance =
      own.for_tails().mean(transformed(moduli, [&](double modulus) { return std::pow(modulus - mean.value, 2); }));
  // The scatter about the chains' own mean lacks the variance of that mean.
  variance.value += std::pow(mean.error.value_or(0), 2);
  return {mean, variance.times(ensemble.parameters.extents.spatial_volume())};
}

}  // namespace fugacity
