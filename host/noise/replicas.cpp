#include "host/noise/replicas.hpp"

#include <algorithm>
#include <cmath>

#include "host/support/stopwatch.hpp"

namespace fugacity {
namespace {

/// Bounds the memory for sources and their results, whatever the number of replicas.
constexpr std::size_t kSourcesPerCall = 1 << 16;

std::complex<double> part(const SourceTraces& traces, Terms terms, int n) {
  const std::complex<double> total = traces.total[n - 1];
  switch (terms) {
    case Terms::one_solve:
      return traces.one_solve[n - 1];
    case Terms::multi_solve:
      return n == 1 ? 0 : total - traces.one_solve[n - 1];
    case Terms::first_order:
      return n == 1 ? total : 0;
    case Terms::higher_orders:
      return n == 1 ? 0 : total;
    default:
      return total;
  }
}

/// Turns loose traces into unbiased ones. Each of the S sources of a replica is chosen with probability m / S, and
/// the chosen ones get S / m times their correction, so that on average every source is corrected once.
void correct_bias(std::span<SourceTraces> traces, std::span<const Source> sources, int per_replica,
                  const TierPlan& tier, const TracePlan& plan, const TraceEvaluator& evaluate) {
  const double spacing = static_cast<double>(per_replica) / tier.corrected(per_replica);
  std::vector<std::size_t> places;
  std::vector<Source> chosen;
  for (std::size_t first = 0; first < sources.size(); first += per_replica) {
    RandomStream stream = sources[first].noise;
    stream.purpose = tier.is_second() ? Purpose::second_tier_correction : Purpose::first_tier_correction;
    for (int j = 0; j < tier.corrected(per_replica); ++j) {
      places.push_back(first + std::min(per_replica - 1, static_cast<int>((j + uniform_random(stream)) * spacing)));
      chosen.push_back(sources[places.back()]);
    }
  }
  const std::vector<SourceTraces> tight = evaluate(chosen, tier.solves_per_source(plan.order), plan.solver);
  for (std::size_t j = 0; j < places.size(); ++j) {
    SourceTraces& loose = traces[places[j]];
    for (int n = 0; n < kMaxOrder; ++n) {
      loose.total[n] += spacing * (tight[j].total[n] - loose.total[n]);
      loose.one_solve[n] += spacing * (tight[j].one_solve[n] - loose.one_solve[n]);
    }
  }
}

}  // namespace

// D_n is imaginary for odd n and real for even n; the other part is pure noise.
std::vector<double> sum_of_pieces(std::span<const SourceTraces> pieces, const TierPlan& tier, const Extents& extents,
                                  int order) {
  std::vector<double> values;
  for (int n = 1; n <= order; ++n) {
    std::complex<double> sum = 0;
    for (const SourceTraces& piece : pieces) sum += part(piece, tier.terms, n);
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

std::int64_t missing_solves(const TracePlan& plan, std::span<const Tier> tiers) {
  return missing_replicas(plan, tiers).solves();
}

void add_replicas(const TracePlan& plan, std::uint64_t seed, std::uint64_t noise_id, const TraceEvaluator& evaluate,
                  std::vector<Tier>& tiers) {
  for (std::size_t i = 0; i < plan.tiers.size(); ++i) {
    const TierPlan& planned = plan.tiers[i];
    const Purpose purpose = planned.is_second() ? Purpose::second_tier_noise : Purpose::first_tier_noise;
    const int solves_per_source = planned.solves_per_source(plan.order);
    Tier& tier = tiers[i];
    while (std::ssize(tier.replicas) < planned.replicas) {
      const Stopwatch watch;
      std::vector<Source> sources;
      int pieces = 0;
      for (auto n = static_cast<int>(tier.replicas.size()); n < planned.replicas && sources.size() < kSourcesPerCall;
           ++n) {
        const auto of_replica = planned.dilution.sources(plan.extents, {seed, noise_id, purpose, n});
        sources.insert(sources.end(), of_replica.begin(), of_replica.end());
        pieces = static_cast<int>(of_replica.size());
      }
      std::vector<SourceTraces> traces = evaluate(sources, solves_per_source, planned.first_pass(plan.solver));
      if (planned.loose_tolerance > 0) correct_bias(traces, sources, pieces, planned, plan, evaluate);
      for (std::size_t first = 0; first < traces.size(); first += pieces) {
        tier.replicas.push_back(
            sum_of_pieces(std::span(traces).subspan(first, pieces), planned, plan.extents, plan.order));
      }
      tier.solves += std::ssize(sources) / pieces * (pieces + planned.corrected(pieces)) * solves_per_source;
      tier.seconds += watch.seconds();
    }
  }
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
