#include "apps/run_stages.hpp"

#include <fmt/format.h>

#include "apps/analysis_options.hpp"
#include "host/analysis/error_targets.hpp"
#include "host/analysis/taylor/reachable_order.hpp"
#include "host/campaign/generation.hpp"
#include "host/noise/replicas.hpp"
#include "host/parallel/ranks.hpp"
#include "host/planning/balancing.hpp"
#include "host/support/notify.hpp"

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

/// Without `trajectories`, a target brings the length of a first stage.
void give_first_stage(Settings& settings) {
  // Honest errors take 30 configurations.
  constexpr int kConfigurations = 30;
  if (!settings.target_error || settings.trajectories || settings.chains < 1 || settings.save_every < 1) return;
  const std::int64_t each = std::int64_t{(kConfigurations - 1) / settings.chains + 1} * settings.save_every;
  settings.trajectories = static_cast<int>(std::min<std::int64_t>(each, std::numeric_limits<int>::max()));
}

/// The length of the next stage for an ensemble whose measurements are complete, if there is one.
/// `first` is that of its first stage.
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

/// A stage that was begun is completed before the next is planned.
void adopt_stored(EnsembleDirectory& ensemble) {
  adopt_balance(ensemble);
  const std::optional<Settings> stored = ensemble.stored_settings();
  Settings& settings = ensemble.settings;
  if (stored && settings.target_error) settings.trajectories = std::max(settings.trajectories, stored->trajectories);
}

}  // namespace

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

std::vector<FieldTask> field_tasks(std::span<const ChainTask> chains) {
  std::vector<FieldTask> tasks;
  for (const auto& [ensemble, chain] : chains) {
    for (FieldTask& task : tasks_for_chain(*ensemble, chain, stored_chain(*ensemble, chain)))
      tasks.push_back(std::move(task));
  }
  return tasks;
}

StagedRun::StagedRun(const std::filesystem::path& root, std::vector<Settings> all) {
  std::ranges::for_each(all, give_first_stage);
  ensembles_ = scan_directories(root, all);
  for (const Settings& settings : all) first_stages_.push_back(settings.trajectories.value_or(0));
  std::ranges::for_each(ensembles_, adopt_stored);
  std::ranges::for_each(ensembles_, choose_line_speed);
}

std::optional<int> StagedRun::next_stage_of(std::size_t i) {
  const auto fail = [&](const std::exception& error) {
    failures_[i] = fmt::format("{} cannot reach its target: {}", ensembles_[i].path.string(), error.what());
  };
  try {
    if (!failures_.contains(i)) return stage_after(ensembles_[i], first_stages_[i]);
  } catch (const ComputationError& error) {
    fail(error);
  } catch (const InputError& error) {
    fail(error);
    has_bad_target_ = true;
  }
  return std::nullopt;
}

void StagedRun::throw_failures() const {
  std::string text;
  for (const auto& [i, failure] : failures_) text += (text.empty() ? "" : "; ") + failure;
  if (has_bad_target_) throw InputError(text);
  if (!text.empty()) throw ComputationError(text);
}

bool StagedRun::plan_next_stages(std::span<const ChainTask> chains) {
  std::vector<const EnsembleDirectory*> lengthened;
  std::string work;
  for (std::size_t i = 0; i < ensembles_.size(); ++i) {
    if (std::ranges::count(chains, &ensembles_[i], &ChainTask::ensemble) == 0) continue;
    const std::optional<int> next = next_stage_of(i);
    if (!next) continue;
    ensembles_[i].settings.trajectories = next;
    lengthened.push_back(&ensembles_[i]);
    work += fmt::format("{} {};", i, *next);
  }
  ranks::require_same(work);
  for (const EnsembleDirectory* const ensemble : lengthened) {
    if (ranks::rank() != 0) break;
    ensemble->store_settings(Scope::run);
    notify(fmt::format("{} goes on to {} trajectories per chain for its target", ensemble->path.string(),
                       ensemble->settings.trajectories.value_or(0)));
  }
  ranks::barrier();
  return !lengthened.empty();
}

bool StagedRun::all_shards_finished() {
  std::ranges::for_each(ensembles_, adopt_stored);
  std::int64_t missing = 0;
  for (const EnsembleDirectory& ensemble : ensembles_) missing += ensemble.settings.planned_configurations();
  for (const FieldTask& task : field_tasks(chain_tasks(ensembles_, {}))) missing -= task.is_finished() ? 1 : 0;
  for (std::size_t i = 0; missing <= 0 && i < ensembles_.size(); ++i) {
    if (next_stage_of(i)) return false;
  }
  return missing <= 0;
}

}  // namespace fugacity::apps
