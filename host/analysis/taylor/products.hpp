// Unbiased products of noisy traces, all from one rule.
//
// Every series here is in (x, y) with μ_u a = i x and μ_d a = i y. The determinant is real at imaginary chemical
// potential, so all terms are real although the odd D_n are not.
#pragma once

#include <span>

#include "host/analysis/taylor/series.hpp"
#include "host/model/measurement.hpp"

namespace fugacity {

/// The replicas that `tier` must have for unbiased products up to `order`.
int replicas_needed(const Tier& tier, int order);

/// One replica's part of ln [det M(μ_u) det M(μ_d) / det M(0)²] = Σ_n D_n (μ_uⁿ + μ_dⁿ) / (N_f n!).
Series replica_series(const Tier& tier, std::span<const double> replica, int order);

/// The mean of replica_series over the tier.
Series tier_mean(const Tier& tier, int order);

/// An unbiased estimate of exp(-shift) det M(μ_u) det M(μ_d) / det M(0)², to the order of `shift`.
/// The k-th power of a tier's part is the average product of k distinct replicas, and tiers multiply.
/// A shift near the logarithm keeps the terms small. Every tier must have the replicas needed.
Series determinant_ratio(std::span<const Tier> tiers, const Series& shift);

}  // namespace fugacity
