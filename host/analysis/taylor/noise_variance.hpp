// How much of the variance of ln Z comes from the noise vectors. A replica is one independent noise vector with its
// dilution, and a tier is a set of replicas with one dilution that estimates some of the terms.
//
// Let ε be the noise in one replica's series and C = E[ε(μ) ε(μ')]. Distinct replicas are independent, so whatever
// the distribution of ε, the estimate R of a determinant ratio r obeys
//   E[R(μ) R(μ')] = r(μ) r(μ') Π_tiers K,  K = Σ_k C^k / (k! N (N - 1) … (N - k + 1)).
// Hence R(μ) R(μ') (1 - 1 / Π K) estimates the noise covariance of R. Unlike a jackknife over replicas, this counts
// noise × noise terms once and needs no spare replicas. C is pooled over the configurations that share a scheme.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "host/analysis/taylor/coefficients.hpp"
#include "host/model/measurement.hpp"

namespace fugacity {

struct NoiseVariance {
  double total = 0;
  /// The variance that would go if that tier were exact. Cross terms count in both tiers.
  std::vector<double> by_tier;
};

/// One entry per coefficient. `weights` holds each configuration's determinant ratio over the ensemble's mean one.
/// Empty if the noise of some scheme is unknown, because it never has two replicas.
std::optional<std::vector<NoiseVariance>> noise_variances(std::span<const Measurement> configurations,
                                                          std::span<const Series> weights,
                                                          std::span<const Coefficient> coefficients);

}  // namespace fugacity
