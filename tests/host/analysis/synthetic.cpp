#include "tests/host/analysis/synthetic.hpp"

#include <cmath>
#include <numeric>
#include <stdexcept>

namespace fugacity::synthetic {

std::vector<double> markov_history(Random& random, int length, double correlation) {
  std::normal_distribution<double> normal;
  std::vector<double> history{normal(random)};
  while (std::ssize(history) < length) {
    history.push_back(correlation * history.back() + std::sqrt(1 - correlation * correlation) * normal(random));
  }
  return history;
}

std::vector<Traces> gauge_traces(Random& random, int configurations, int order, double width, double correlation) {
  std::vector<Traces> traces(configurations);
  for (int n = 1; n <= order; ++n) {
    const std::vector<double> history = markov_history(random, configurations, correlation);
    for (int i = 0; i < configurations; ++i) traces[i].push_back((n == 2 ? 3 : 0) + width * history[i]);
  }
  return traces;
}

Tier exact_tier(const Traces& traces) { return {"exact", "all", 1, true, {traces}}; }

Tier noisy_tier(Random& random, const Traces& traces, int replicas, double width, int lowest_order) {
  std::normal_distribution<double> normal;
  std::bernoulli_distribution rare(0.3);
  Tier tier{"paper", "all", lowest_order, false, {}};
  tier.solves = replicas;
  for (int i = 0; i < replicas; ++i) {
    const double common = (rare(random) ? 0.7 : -0.3) / std::sqrt(0.21);
    Traces& replica = tier.replicas.emplace_back(traces.size());
    for (std::size_t k = lowest_order - 1; k < traces.size(); ++k) {
      replica[k] = traces[k] + width * (0.6 * common + 0.8 * normal(random));
    }
  }
  return tier;
}

Measurement measurement(int index, std::vector<Tier> tiers, std::uint64_t chain) {
  Measurement result;
  result.extents = Extents(4, 6, 8, 4);
  result.beta = 2.4;
  result.quark = {0.133395, 1.38};
  result.order = static_cast<int>(tiers.front().replicas.front().size());
  result.field_file = "field" + std::to_string(index);
  result.position = ChainPosition{chain, index};
  result.field_checksum = result.noise_id = chain << 32 | static_cast<std::uint64_t>(index);
  result.tiers = std::move(tiers);
  return result;
}

void make_anisotropic(Measurement& measurement, double spacing_ratio) {
  measurement.quark.anisotropy = {2.6, 1.2, 0.9};
  measurement.renormalized_anisotropy = spacing_ratio;
  GaugeObservables& gauge = measurement.gauge;
  gauge.in_time = {gauge.plaquette, gauge.rectangle, gauge.rectangle};
}

std::vector<Measurement> exact_ensemble(const std::vector<Traces>& traces) {
  std::vector<Measurement> ensemble;
  for (int i = 0; i < std::ssize(traces); ++i) ensemble.push_back(measurement(i, {exact_tier(traces[i])}));
  return ensemble;
}

std::vector<Measurement> noisy_ensemble(Random& random, const std::vector<Traces>& traces, const TwoTiers& noise) {
  std::vector<Measurement> ensemble;
  for (int i = 0; i < std::ssize(traces); ++i) {
    Traces part = traces[i];
    for (std::size_t k = 1; k < part.size(); ++k) part[k] /= 2;
    ensemble.push_back(measurement(i, {noisy_tier(random, part, noise.first_replicas, noise.first_width),
                                       noisy_tier(random, part, noise.rest_replicas, noise.rest_width, 2)}));
  }
  return ensemble;
}

std::complex<double> derivative(const Traces& traces, int n) {
  return n % 2 == 1 ? std::complex<double>(0, traces[n - 1]) : traces[n - 1];
}

const CoefficientResult& coefficient(const EnsembleResult& result, std::string_view name) {
  for (const CoefficientResult& entry : result.coefficients) {
    if (entry.coefficient.name == name) return entry;
  }
  throw std::out_of_range("no coefficient " + std::string(name));
}

double mean(std::span<const double> values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

double standard_deviation(std::span<const double> values) {
  const double centre = mean(values);
  double sum = 0;
  for (const double value : values) sum += (value - centre) * (value - centre);
  return std::sqrt(sum / static_cast<double>(values.size() - 1));
}

double root_mean_square(std::span<const double> values) {
  return std::sqrt(std::inner_product(values.begin(), values.end(), values.begin(), 0.0) /
                   static_cast<double>(values.size()));
}

}  // namespace fugacity::synthetic
