// From a plan to the replicas of D_n on one configuration.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "cuda/api/queries/densities.hpp"
#include "host/model/measurement.hpp"
#include "host/noise/trace_plan.hpp"
#include "host/statistics/estimate.hpp"

namespace fugacity {

/// Quarks::traces, wherever it runs.
using TraceEvaluator =
    std::function<std::vector<SourceTraces>(std::span<const Source>, int order, const SolverSettings&)>;

/// Quarks::traces_and_densities, wherever it runs.
using DensityEvaluator =
    std::function<std::vector<SourceTraces>(std::span<const Source>, int order, const SolverSettings&, DensitySums*)>;

/// What these sources add to a replica of the tier's part of Im D_1, D_2, …
std::vector<double> sum_of_pieces(std::span<const SourceTraces> pieces, const TierPlan& tier, const Extents& extents,
                                  int order);

/// The plan's tiers, with no replicas yet.
std::vector<Tier> empty_tiers(const TracePlan& plan);

/// The part of the plan that `tiers` still lack, and its solves.
TracePlan missing_replicas(const TracePlan& plan, std::span<const Tier> tiers);
std::int64_t missing_solves(const TracePlan& plan, std::span<const Tier> tiers);

/// Appends replicas until each tier has as many as planned. Replica i depends only on i, the seed and the noise id,
/// so adding replicas later gives the same numbers as asking for them at once.
void add_replicas(const TracePlan& plan, std::uint64_t seed, std::uint64_t noise_id, const TraceEvaluator& evaluate,
                  std::vector<Tier>& tiers);

/// Like add_replicas, with densities in each tier that keeps them. For a tier without replicas, the plan says whether
/// it does.
void add_replicas_with_densities(const TracePlan& plan, std::uint64_t seed, std::uint64_t noise_id,
                                 const DensityEvaluator& evaluate, std::vector<Tier>& tiers);

/// Im D_1, D_2, Im D_3 … with their errors from the noise. An error needs two replicas in each noisy tier.
std::vector<Estimate> mean_traces(std::span<const Tier> tiers);

}  // namespace fugacity
