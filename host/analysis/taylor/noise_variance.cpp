#include "host/analysis/taylor/noise_variance.hpp"

#include <compare>
#include <map>
#include <string>

#include "host/products/products.hpp"

namespace fugacity {
namespace {

/// A series in (μ_u, μ_d) whose terms are series in (μ_u', μ_d').
using PairSeries = BasicSeries<Series>;

/// Tiers of one scheme have the same noise per replica.
struct Scheme {
  std::size_t tier = 0;
  std::string dilution;
  std::string terms;
  Flavour flavour;
  auto operator<=>(const Scheme&) const = default;
};

/// The replicas in each noisy tier of a configuration.
using ReplicaCounts = std::map<Scheme, int>;

struct Scatter {
  PairSeries sum;
  double degrees_of_freedom = 0;
};

/// Adds s(μ) s(μ').
void add_square(PairSeries& sum, const Series& s) {
  for (std::size_t row = 0; row < s.terms().size(); ++row) {
    const double factor = s.terms()[row];
    if (factor == 0) continue;
    const std::span<double> target = sum.terms()[row].terms();
    for (std::size_t column = 0; column < target.size(); ++column) target[column] += factor * s.terms()[column];
  }
}

PairSeries zero_pair_series(int order) {
  PairSeries zero(order);
  std::ranges::fill(zero.terms(), Series(order));
  return zero;
}

/// The noise of a configuration counts with the square of its reweighting factor, as it does in the results.
void add_scatter(Scatter& scatter, const Tier& tier, double factor) {
  Series minus_mean = tier_mean(tier, scatter.sum.order());
  minus_mean *= -1;
  for (const auto& replica : tier.replicas) {
    Series deviation = replica_series(tier, replica, minus_mean.order());
    deviation += minus_mean;
    deviation *= factor;
    add_square(scatter.sum, deviation);
  }
  scatter.degrees_of_freedom += factor * factor * static_cast<double>(tier.replicas.size() - 1);
}

/// 1 / K for one tier, with the K of noise_variance.hpp.
PairSeries noise_removal(const Scatter& scatter, int replicas) {
  PairSeries covariance = scatter.sum;
  covariance *= 1.0 / scatter.degrees_of_freedom;
  return reciprocal(power_sum(covariance, [replicas](int k) {
    return k > replicas ? 0 : 1 / (factorial(k) * falling_factorial(replicas, k));
  }));
}

/// squares × (1 - removal).
PairSeries noise_in(const PairSeries& squares, PairSeries removal) {
  removal *= -1;
  removal += 1;
  return removal * squares;
}

double variance_of(const Coefficient& coefficient, const PairSeries& covariance) {
  Series row_sums(coefficient.order);
  for (std::size_t row = 0; row < row_sums.terms().size(); ++row) {
    row_sums.terms()[row] = dot(coefficient.weights, covariance.terms()[row]);
  }
  return dot(coefficient.weights, row_sums);
}

}  // namespace

std::optional<std::vector<NoiseVariance>> noise_variances(std::span<const Measurement> configurations,
                                                          std::span<const Series> weights,
                                                          std::span<const Coefficient> coefficients) {
  const int order = weights.front().order();
  const PairSeries zero = zero_pair_series(order);
  const Scatter no_scatter{zero, 0};
  std::map<Scheme, Scatter> scatters;
  std::map<ReplicaCounts, PairSeries> squared_weights;
  std::size_t most_tiers = 0;
  for (std::size_t i = 0; i < configurations.size(); ++i) {
    const std::vector<Tier> tiers = configurations[i].dynamical_tiers();
    const std::size_t per_flavour = configurations[i].tiers.size();
    most_tiers = std::max(most_tiers, per_flavour);
    ReplicaCounts counts;
    for (std::size_t t = 0; t < tiers.size(); ++t) {
      if (tiers[t].exact || tiers[t].lowest_order > order) continue;
      const Scheme scheme{t % per_flavour, tiers[t].dilution, tiers[t].terms, tiers[t].flavour};
      add_scatter(scatters.try_emplace(scheme, no_scatter).first->second, tiers[t], weights[i](0, 0));
      counts[scheme] = static_cast<int>(tiers[t].replicas.size());
    }
    add_square(squared_weights.try_emplace(counts, zero).first->second, weights[i]);
  }
  if (std::ranges::any_of(scatters, [](const auto& entry) { return entry.second.degrees_of_freedom == 0; })) {
    return std::nullopt;
  }

  // To first order, ln Z moves by the mean of the weights' noise, which is independent between configurations.
  PairSeries total = zero;
  std::vector<PairSeries> by_tier(most_tiers, zero);
  for (auto& [counts, squares] : squared_weights) {
    squares *= 1 / static_cast<double>(weights.size() * weights.size());
    PairSeries all_removals = zero;
    all_removals += 1;
    for (const auto& [scheme, replicas] : counts) {
      const PairSeries removal = noise_removal(scatters.at(scheme), replicas);
      by_tier[scheme.tier] += noise_in(squares, removal);
      all_removals = all_removals * removal;
    }
    total += noise_in(squares, all_removals);
  }

  std::vector<NoiseVariance> variances;
  for (const Coefficient& coefficient : coefficients) {
    NoiseVariance& variance = variances.emplace_back();
    variance.total = variance_of(coefficient, total);
    for (const PairSeries& covariance : by_tier) variance.by_tier.push_back(variance_of(coefficient, covariance));
  }
  return variances;
}

}  // namespace fugacity
