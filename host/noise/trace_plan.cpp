#include "host/noise/trace_plan.hpp"

#include <fmt/ranges.h>

#include <limits>

#include "cuda/api/setting_names.hpp"

namespace fugacity {
namespace {

// docs/measuring.md gives the measurements behind these defaults.
constexpr const char* kAutoFirst = "probe32";
constexpr const char* kAutoRest = "probe2";
constexpr int kFewestReplicas = 4;
constexpr int kPaperFirst = 200;
constexpr int kPaperRest = 10;

void check(const TraceRequest& request) {
  if (request.order < 1 || request.order > kMaxOrder) {
    throw InputError(fmt::format("{} must be 1 to {}, but is {}", setting_name("order"), kMaxOrder, request.order));
  }
  for (const auto& replicas : {request.noise, request.noise_rest}) {
    if (replicas && (*replicas < 1 || *replicas > kMaxReplicas)) {
      throw InputError(fmt::format("the number of noise replicas must be 1 to {}, but is {}", kMaxReplicas, *replicas));
    }
  }
}

std::vector<TierPlan> plan_tiers(const TraceRequest& request) {
  const bool automatic = request.dilution == "auto";
  const Dilution first(automatic ? kAutoFirst : request.dilution);
  const Dilution rest(request.dilution_rest.value_or(automatic ? kAutoRest : request.dilution));
  const bool as_in_paper = request.dilution == "paper";
  const int replicas = request.noise.value_or(as_in_paper ? kPaperFirst : std::max(kFewestReplicas, request.order));
  const int rest_replicas = request.noise_rest.value_or(as_in_paper ? std::min(kPaperRest, replicas)
                                                                    : request.noise.value_or(kFewestReplicas));

  const auto tier = [&](const Dilution& dilution, Terms terms, int count) {
    return TierPlan{dilution, terms, dilution.is_exact() ? 1 : count,
                    request.tolerance ? 0 : dilution.loose_tolerance()};
  };
  const bool two_tiers = automatic || as_in_paper || request.noise_rest || request.dilution_rest;
  if (!two_tiers || request.order == 1) return {tier(first, Terms::all, replicas)};
  if (!rest.separates_slices() && !first.uses_one_slice())
    return {tier(first, Terms::one_solve, replicas), tier(rest, Terms::multi_solve, rest_replicas)};
  // Within one slice, the noise of paths that do not wind around time cancels between the terms of each higher D_n.
  // So those terms must share their noise.
  return {tier(first, Terms::first_order, replicas), tier(rest, Terms::higher_orders, rest_replicas)};
}

}  // namespace

std::vector<SolvePass> TracePlan::passes() const {
  std::vector<SolvePass> all;
  for (const TierPlan& tier : tiers) {
    const auto sources = static_cast<int>(tier.dilution.sources(extents, {}).size());
    const std::int64_t replicas = tier.replicas;
    all.push_back({sources * replicas, tier.solves_per_source(order), tier.first_pass(solver)});
    if (all.back().solver.is_loose)
      all.push_back({tier.corrected(sources) * replicas, tier.solves_per_source(order), solver});
  }
  return all;
}

std::int64_t TracePlan::solves() const {
  std::int64_t total = 0;
  for (const SolvePass& pass : passes()) total += pass.solves();
  return total;
}

int TracePlan::widest_pass() const {
  std::int64_t widest = 0;
  for (const SolvePass& pass : passes()) widest = std::max(widest, pass.sources);
  return static_cast<int>(std::min<std::int64_t>(widest, std::numeric_limits<int>::max()));
}

std::string TracePlan::describe() const {
  if (tiers.empty()) return "no traces";
  std::vector<std::string> parts;
  for (const TierPlan& tier : tiers) {
    parts.push_back(fmt::format("{} x {} ({})", tier.replicas, tier.dilution.name(), tier.terms_name()));
  }
  return fmt::format("order {}, {}, {} solves", order, fmt::join(parts, " + "), solves());
}

TracePlan plan_traces(const TraceRequest& request, const Extents& extents) {
  check(request);
  TracePlan plan{extents, request.order, plan_tiers(request), {}, !request.no_densities};
  const bool exact = std::ranges::any_of(plan.tiers, &Dilution::is_exact, &TierPlan::dilution);
  plan.solver.tolerance = request.tolerance.value_or(exact ? kExactTolerance : kNoisyTolerance);
  return plan;
}

}  // namespace fugacity
