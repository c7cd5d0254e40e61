// `generate` and `run`: from settings to gauge fields, and on to all results.
// Both go on from what their directory holds. They throw InputError before any long work, or ComputationError.
#pragma once

#include "host/analysis/joint/analysis.hpp"
#include "host/campaign/jobs/chain_status.hpp"
#include "host/campaign/jobs/dry_run.hpp"
#include "host/campaign/jobs/job.hpp"

namespace fugacity {

struct Generated {
  ChainStatus chains;
  bool is_finished = false;  ///< False after a request to stop.
};

Generated generate(const Settings& settings, const Job& job);

/// How near an ensemble has come to one of its targets.
struct TargetState {
  std::string ensemble;
  ErrorTarget target;
  std::optional<double> error;
  bool is_reached = false;  ///< Whether the error meets the target, on chains that are long enough for it.

  [[nodiscard]] Diagnostic verdict() const;
};

struct RunResult {
  std::optional<JobForecast> forecast;  ///< Only in a dry run, which leaves the other members unset.
  bool is_finished = false;             ///< Whether this shard has done its part. False after a request to stop.
  std::vector<ChainStatus> chains;      ///< This and what follows are empty on all ranks but the first.
  std::optional<Analysis> analysis;     ///< Present once all shards have finished.
  std::vector<TargetState> targets;
};

/// Lets a caller write a report, which lies above this layer.
struct RunHooks {
  std::function<void()> before_work{};  ///< Called after the checks. It may throw to refuse the run.
  /// Called with the analysis, also if the run then fails, because an ensemble cannot reach its target.
  std::function<void(const Analysis&, std::span<const EnsembleDirectory>)> after_analysis{};
};

/// Balances each ensemble by a pilot, generates and measures it in stages until it meets its targets, and analyses all.
/// read_run_file gives the settings.
RunResult run(const std::vector<Settings>& ensembles, const Job& job, const RunHooks& hooks = {},
              bool keeps_samples = false);

}  // namespace fugacity
