#include "host/analysis/ensembles/histories.hpp"

namespace fugacity {

std::vector<History> ensemble_histories(const Ensemble& ensemble, std::span<const Series> weights,
                                        std::span<const Coefficient> coefficients) {
  std::vector<History> histories;
  const auto add = [&](std::string name, const auto& items, auto function) {
    std::vector<double> values(items.size());
    std::ranges::transform(items, values.begin(), function);
    histories.push_back({std::move(name), values, gamma_method(values, ensemble.chain_lengths)});
  };
  add("plaquette", ensemble.configurations, [](const Measurement& m) { return m.gauge.plaquette; });
  add("rectangle", ensemble.configurations, [](const Measurement& m) { return m.gauge.rectangle; });
  add("polyakov_real", ensemble.configurations, [](const Measurement& m) { return m.gauge.polyakov.real(); });
  add("polyakov_imaginary", ensemble.configurations, [](const Measurement& m) { return m.gauge.polyakov.imag(); });
  for (const Coefficient& coefficient : coefficients) {
    if (coefficient.kind == CoefficientKind::flavour) continue;
    add(coefficient.name, weights, [&](const Series& weight) { return dot(coefficient.weights, weight); });
  }
  return histories;
}

std::array<std::vector<double>, 2> half_replica_histories(const Ensemble& ensemble, int n) {
  std::array<std::vector<double>, 2> halves;
  for (const Measurement& measurement : ensemble.configurations) {
    if (measurement.order < n) return {};
    for (auto& half : halves) half.push_back(0);
    for (const Tier& tier : measurement.tiers) {
      if (tier.lowest_order > n) continue;
      const std::size_t count = tier.exact ? 1 : tier.replicas.size() / 2;
      if (count == 0) return {};
      for (std::size_t i = 0; i < count; ++i) {
        halves[0].back() += tier.replicas[i][n - 1] / static_cast<double>(count);
        halves[1].back() += tier.replicas[tier.replicas.size() - 1 - i][n - 1] / static_cast<double>(count);
      }
    }
  }
  return halves;
}

}  // namespace fugacity
