#include "host/noise/replicas.hpp"

#include <algorithm>
#include <cmath>

#include "host/support/stopwatch.hpp"

namespace fugacity {
namespace {

/// These bound the memory for sources and their results, whatever the number of replicas.
constexpr std::size_t kSourcesPerCall = 1 << 16;
constexpr std::int64_t kDensityValuesPerCall = 1 << 24;

TermWeights weights_of(Terms terms) {
  TermWeights weights;
  for (int n = 1; n <= kMaxOrder; ++n) {
    if (n == 1 ? is_second_tier(terms) : terms == Terms::first_order) continue;
    weights.total[n - 1] = terms == Terms::one_solve ? 0 : 1;
    weights.one_solve[n - 1] = terms == Terms::one_solve ? 1 : terms == Terms::multi_solve ? -1 : 0;
  }
  return weights;
}

/// Every slice gives the same D_n, but densities that differ by a divergence. On slices that are drawn at random all
/// replicas have the same expectation at each site, as their products demand.
std::vector<Source> replica_sources(const TierPlan& planned, const Tier& tier, const Extents& extents,
                                    const RandomStream& noise) {
  if (!tier.keeps_densities || tier.exact) return planned.dilution.sources(extents, noise);
  RandomStream choice = noise;
  choice.purpose = planned.is_second() ? Purpose::second_tier_slice : Purpose::first_tier_slice;
  return planned.dilution.sources_on(static_cast<int>(uniform_random(choice) * extents[kTime]), extents, noise);
}

/// The traces of whole replicas, free of the bias of loose solves. Each of the S sources of a replica is chosen with
/// probability m / S, and the chosen ones get S / m times their correction, so that on average every source is
/// corrected once.
std::vector<SourceTraces> unbiased_traces(std::vector<Source> sources, int per_replica, const TierPlan& tier,
                                          const TracePlan& plan, const DensityEvaluator& evaluate,
                                          DensitySums* densities) {
  const double spacing = static_cast<double>(per_replica) / std::max(1, tier.corrected(per_replica));
  std::vector<std::size_t> places;
  std::vector<Source> chosen;
  for (std::size_t first = 0; first < sources.size(); first += per_replica) {
    RandomStream stream = sources[first].noise;
    stream.purpose = tier.is_second() ? Purpose::second_tier_correction : Purpose::first_tier_correction;
    for (int j = 0; j < tier.corrected(per_replica); ++j) {
      places.push_back(first + std::min(per_replica - 1, static_cast<int>((j + uniform_random(stream)) * spacing)));
      chosen.emplace_back(sources[places.back()]).density_weight = spacing;
      sources[places.back()].density_weight -= spacing;
    }
  }
  const int solves = tier.solves_per_source(plan.order);
  std::vector<SourceTraces> traces = evaluate(sources, solves, tier.first_pass(plan.solver), densities);
  if (chosen.empty()) return traces;
  const std::vector<SourceTraces> tight = evaluate(chosen, solves, plan.solver, densities);
  for (std::size_t j = 0; j < places.size(); ++j) {
    SourceTraces& loose = traces[places[j]];
    for (int n = 0; n < kMaxOrder; ++n) {
      loose.total[n] += spacing * (tight[j].total[n] - loose.total[n]);
      loose.one_solve[n] += spacing * (tight[j].one_solve[n] - loose.one_solve[n]);
    }
  }
  return traces;
}

/// Appends as many of the missing replicas as one call may take.
void add_some_replicas(const TracePlan& plan, const TierPlan& planned, RandomStream noise,
                       const DensityEvaluator& evaluate, bool with_densities, Tier& tier) {
  const Stopwatch watch;
  const int orders = tier.highest_order(plan.order);
  const int sites = plan.extents.spatial_volume();
  const auto first = static_cast<int>(tier.replicas.size());
  std::vector<Source> sources;
  int count = 0;
  do {
    noise.replica = first + count++;
    std::ranges::copy(replica_sources(planned, tier, plan.extents, noise), std::back_inserter(sources));
  } while (first + count < planned.replicas && sources.size() < kSourcesPerCall &&
           std::int64_t{count} * orders * sites < kDensityValuesPerCall);
  const int pieces = static_cast<int>(sources.size()) / count;

  DensitySums sums(weights_of(planned.terms), orders, sites, first, with_densities ? count : 0);
  const std::vector<SourceTraces> traces =
      unbiased_traces(std::move(sources), pieces, planned, plan, evaluate, with_densities ? &sums : nullptr);
  const double weight = planned.flavours * planned.dilution.weight(plan.extents);
  for (int i = 0; i < count; ++i) {
    if (with_densities && tier.densities.size() == tier.replicas.size()) {
      std::vector<float>& own = tier.densities.emplace_back();
      for (const double sum : sums.of(first + i).subspan(static_cast<std::size_t>(tier.lowest_order - 1) * sites))
        own.push_back(static_cast<float>(weight * sum));
    }
    tier.replicas.push_back(sum_of_pieces(std::span(traces).subspan(static_cast<std::size_t>(i) * pieces, pieces),
                                          planned, plan.extents, plan.order));
  }
  tier.solves += std::int64_t{count} * (pieces + planned.corrected(pieces)) * planned.solves_per_source(plan.order);
  tier.seconds += watch.seconds();
}

void fill_tiers(const TracePlan& plan, std::uint64_t seed, std::uint64_t noise_id, const DensityEvaluator& evaluate,
                bool with_densities, std::vector<Tier>& tiers) {
  for (std::size_t i = 0; i < plan.tiers.size(); ++i) {
    const TierPlan& planned = plan.tiers[i];
    const Purpose purpose = planned.is_second() ? Purpose::second_tier_noise : Purpose::first_tier_noise;
    Tier& tier = tiers[i];
    if (tier.replicas.empty()) tier.keeps_densities = with_densities && plan.keeps_densities;
    while (std::ssize(tier.replicas) < planned.replicas)
      add_some_replicas(plan, planned, {seed, noise_id, purpose}, evaluate, with_densities && tier.keeps_densities,
                        tier);
  }
}

}  // namespace

// D_n is imaginary for odd n and real for even n; the other part is pure noise.
std::vector<double> sum_of_pieces(std::span<const SourceTraces> pieces, const TierPlan& tier, const Extents& extents,
                                  int order) {
  const TermWeights weights = weights_of(tier.terms);
  std::vector<double> values;
  for (int n = 1; n <= order; ++n) {
    std::complex<double> sum = 0;
    for (const SourceTraces& piece : pieces)
      sum += weights.total[n - 1] * piece.total[n - 1] + weights.one_solve[n - 1] * piece.one_solve[n - 1];
    values.push_back(tier.flavours * tier.dilution.weight(extents) * (n % 2 == 1 ? sum.imag() : sum.real()));
  }
  return values;
}

std::vector<Tier> empty_tiers(const TracePlan& plan) {
  std::vector<Tier> tiers;
  for (const TierPlan& planned : plan.tiers) {
    Tier& tier = tiers.emplace_back();
    tier.dilution = planned.dilution.name();
    tier.terms = planned.terms;
    tier.flavours = planned.flavours;
    tier.flavour = planned.flavour;
    tier.lowest_order = planned.lowest_order();
    tier.exact = planned.dilution.is_exact();
    tier.loose_tolerance = planned.loose_tolerance;
  }
  return tiers;
}

TracePlan missing_replicas(const TracePlan& plan, std::span<const Tier> tiers) {
  TracePlan missing = plan;
  for (std::size_t i = 0; i < plan.tiers.size(); ++i) {
    missing.tiers[i].replicas = std::max(0, plan.tiers[i].replicas - static_cast<int>(tiers[i].replicas.size()));
  }
  return missing;
}

void add_replicas(const TracePlan& plan, std::uint64_t seed, std::uint64_t noise_id, const TraceEvaluator& evaluate,
                  std::vector<Tier>& tiers) {
  const auto without_densities = [&](std::span<const Source> sources, int order, const SolverSettings& solver,
                                     DensitySums* /*null*/) { return evaluate(sources, order, solver); };
  fill_tiers(plan, seed, noise_id, without_densities, false, tiers);
}

void add_replicas_with_densities(const TracePlan& plan, std::uint64_t seed, std::uint64_t noise_id,
                                 const DensityEvaluator& evaluate, std::vector<Tier>& tiers) {
  fill_tiers(plan, seed, noise_id, evaluate, true, tiers);
}

std::vector<Estimate> mean_traces(std::span<const Tier> tiers) {
  if (tiers.empty()) return {};
  std::vector<Estimate> traces(tiers.front().replicas.front().size(), Estimate{0, 0.0});
  for (const Tier& tier : tiers) {
    const auto count = static_cast<double>(tier.replicas.size());
    for (std::size_t n = tier.lowest_order - 1; n < traces.size(); ++n) {
      double mean = 0;
      for (const auto& values : tier.replicas) mean += values[n] / count;
      double squares = 0;
      for (const auto& values : tier.replicas) squares += std::pow(values[n] - mean, 2);
      traces[n].value += mean;
      auto& error = traces[n].error;
      if (tier.exact || !error) continue;
      error = count > 1 ? std::optional(std::hypot(*error, std::sqrt(squares / count / (count - 1)))) : std::nullopt;
    }
  }
  return traces;
}

}  // namespace fugacity
