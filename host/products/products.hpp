// Unbiased products of noisy traces, all from one rule.
//
// A FlavourSeries is in (x, y, z) with μ_u a = i x, μ_d a = i y and μ_s a = i z. A Series has z = (x + y) / 2. The
// determinant is real at imaginary chemical potential, so all terms are real although the odd D_n are not.
#pragma once

#include <span>

#include "host/model/measurement.hpp"
#include "host/products/flavour_series.hpp"

namespace fugacity {

/// The replicas that `tier` must have for unbiased products up to `order`.
int replicas_needed(const Tier& tier, int order);

/// Adds `factor` times what the n-th trace of this flavour multiplies: xⁿ + yⁿ or zⁿ.
void add_powers(Series& series, Flavour flavour, int n, double factor);
void add_powers(FlavourSeries& series, Flavour flavour, int n, double factor);

/// One replica's part of Σ_f ln det M_f(μ_f) / det M_f(0) = Σ_f Σ_n D_n μ_fⁿ / (N_f n!).
template <class S = Series>
S replica_series(const Tier& tier, std::span<const double> replica, int order);

/// The mean of replica_series over the tier.
template <class S = Series>
S tier_mean(const Tier& tier, int order);

/// An unbiased estimate of exp(-shift) Π_f det M_f(μ_f) / det M_f(0), to the order of `shift`.
/// The k-th power of a tier's part is the average product of k distinct replicas, and tiers multiply.
/// A shift near the logarithm keeps the terms small. Every tier must have the replicas needed.
template <class S>
S determinant_ratio(std::span<const Tier> tiers, const S& shift);

}  // namespace fugacity
