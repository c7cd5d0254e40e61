// How the noise of the condensate and of the pressure probes space-time.
#pragma once

#include <cmath>
#include <span>
#include <string>

#include "cuda/api/source.hpp"
#include "host/statistics/estimate.hpp"

namespace fugacity {

/// The dilution and the solves with which traces over all of space-time are measured on a field.
struct ProbingScheme {
  int pieces = 1;  ///< The number of probing pieces of spacetime_piece, or kEverySite for exact traces.
  double tolerance = 0;
  bool has_derivatives = false;  ///< Whether the derivatives in μ are measured too. Only the condensate has them.

  [[nodiscard]] bool is_exact() const { return pieces == kEverySite; }
  [[nodiscard]] int density_orders() const { return has_derivatives ? 2 : 1; }
  [[nodiscard]] std::string name() const { return is_exact() ? "exact" : "probe" + std::to_string(pieces); }
  /// The noise variance of the mean of a trace over its replicas, without bias. Undefined with one noisy replica.
  [[nodiscard]] double noise_variance(std::span<const double> replicas) const;
};

inline double ProbingScheme::noise_variance(std::span<const double> replicas) const {
  if (is_exact()) return 0;
  const auto count = static_cast<double>(replicas.size());
  double centre = 0;
  for (const double replica : replicas) centre += (1 / count) * replica;
  double squares = 0;
  for (const double replica : replicas) squares += std::pow(replica - centre, 2);
  return count > 1 ? squares / (count * (count - 1)) : kUndefined;
}

struct ProbingPlan {
  ProbingScheme scheme;
  int replicas = 0;
};

}  // namespace fugacity
