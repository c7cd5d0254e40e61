#include "apps/run_stages.hpp"

#include <fmt/format.h>

#include "apps/analysis_options.hpp"
#include "host/analysis/error_targets.hpp"
#include "host/analysis/taylor/reachable_order.hpp"
#include "host/campaign/generation.hpp"
#include "host/noise/replicas.hpp"

namespace fugacity::apps {
namespace {

/// A chain that is stuck would grow for ever.
void require_moving_chains(const EnsembleDirectory& ensemble) {
  constexpr std::size_t kFewestJudged = 10;
  for (const ChainState& chain : stored_chains(ensemble)) {
    const auto later = std::span(chain.history).subspan(chain.history.size() / 2);
    if (later.size() < kFewestJudged || std::ranges::any_of(later, &TrajectoryRecord::accepted)) continue;
    throw ComputationError(fmt::format("a chain has accepted none of its last {} trajectories", later.size()));
  }
}

}  // namespace

void give_first_stage(Settings& settings) {
  // Honest errors take 30 configurations.
  constexpr int kConfigurations = 30;
  if (!settings.target_error || settings.trajectories || settings.chains < 1 || settings.save_every < 1) return;
  const std::int64_t each = std::int64_t{(kConfigurations - 1) / settings.chains + 1} * settings.save_every;
  settings.trajectories = static_cast<int>(std::min<std::int64_t>(each, std::numeric_limits<int>::max()));
}

void check_targets(const Settings& settings, Shard shard) {
  if (!settings.target_error) return;
  const TracePlan plan = settings.trace_plan(settings.lattice.value_or(Extents{}));
  Measurement planned;
  planned.order = plan.order;
  planned.tiers = empty_tiers(plan);
  for (std::size_t i = 0; i < plan.tiers.size(); ++i) planned.tiers[i].replicas.resize(plan.tiers[i].replicas);
  parse_error_targets(*settings.target_error, reachable_order(planned));
  if (shard.count > 1 && settings.chains > 1) {
    throw InputError("--target-error needs all chains of an ensemble in one job; with --shard, take --chains 1");
  }
}

std::optional<int> stage_after(const EnsembleDirectory& ensemble, int first) {
  const Settings& settings = ensemble.settings;
  if (!settings.target_error) return std::nullopt;
  require_moving_chains(ensemble);
  AnalysisRequest request;
  request.paths = {ensemble.measurements()};
  request.options.mus = {};
  const std::vector<EnsembleResult> results = request.results();
  if (results.size() != 1) {
    throw ComputationError("its chains do not look like one ensemble");
  }
  const Stages stages{first, settings.trajectories.value_or(first), settings.save_every};
  return next_stage(results.front(), parse_error_targets(*settings.target_error), stages);
}

}  // namespace fugacity::apps
