#include "host/analysis/taylor/trace_histories.hpp"

#include "host/support/vectors.hpp"

namespace fugacity {

std::vector<History> coefficient_histories(const Ensemble& ensemble, std::span<const Series> weights,
                                           std::span<const Coefficient> coefficients) {
  std::vector<History> histories;
  for (const Coefficient& coefficient : coefficients) {
    if (coefficient.kind == CoefficientKind::flavour) continue;
    auto values = transformed(weights, [&](const Series& weight) { return dot(coefficient.weights, weight); });
    // These effects already hold the reweighting factors.
    histories.push_back({coefficient.name, values, gamma_method(values, ensemble.chain_lengths)});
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
