#include "host/campaign/jobs/run.hpp"

#include <fmt/format.h>

#include "host/analysis/ensembles/spacings.hpp"
#include "host/campaign/jobs/analyze.hpp"
#include "host/campaign/jobs/rounds.hpp"
#include "host/campaign/jobs/stages.hpp"
#include "host/campaign/measuring.hpp"
#include "host/campaign/planning/balancing.hpp"
#include "host/campaign/planning/scan_plan.hpp"
#include "host/io/atomic_file.hpp"
#include "host/parallel/progress.hpp"
#include "host/parallel/ranks.hpp"

namespace fugacity {

namespace {

void check_ensemble(const EnsembleDirectory& ensemble, const Team& team) {
  const Settings& settings = ensemble.settings;
  check_generation(ensemble, Scope::run, team);
  check_measuring(planned_task(settings), team);
  if (*settings.trajectories < settings.save_every) {
    throw InputError(fmt::format("there would be no field to measure: trajectories = {} is less than save_every = {}",
                                 *settings.trajectories, settings.save_every));
  }
}

/// Generates and measures, stage by stage. Returns false after a request to stop.
bool run_stages(StagedRun& scan, std::span<const ChainTask> chains, const Job& job, const Team& chain_team,
                const Team& team) {
  JobProgress progress(job.output, job.shard.index);
  do {
    if (!generate_and_measure(chains, scan.ensembles(), chain_team, team, progress)) return false;
  } while (scan.plan_next_stages(chains));
  return true;
}

/// Adds the chains' warnings to their ensemble's result, but not their doubts, which the analysis has found itself.
void add_warnings_of(const ChainStatus& chains, std::span<EnsembleResult> results) {
  const auto own = std::ranges::find_if(results, [&](const EnsembleResult& result) {
    return same_ensemble(result.parameters, chains.ensemble.settings.couplings());
  });
  for (const Diagnostic& warning : chains.summary.warnings.all()) {
    if (own != results.end() && warning.severity() != Severity::doubt) own->notes.add(warning);
  }
}

/// Whether every anisotropic ensemble knows its a_s / a_t. A run can do without until its analysis, unless it has a
/// target error.
bool check_spacing_ratios(std::span<const EnsembleDirectory> ensembles) {
  bool are_known = true;
  for (const EnsembleDirectory& ensemble : ensembles) {
    const Couplings couplings = ensemble.settings.couplings();
    if (ensemble.settings.target_error) static_cast<void>(spacing_ratio(couplings));
    are_known = are_known && (!couplings.is_anisotropic() || couplings.renormalized_anisotropy);
  }
  warn(remark_if(!are_known, Code::no_renormalized_anisotropy));
  return are_known;
}

}  // namespace

Generated generate(const Settings& settings, const Job& job) {
  EnsembleDirectory ensemble{job.output, settings};
  adopt_balance(ensemble);
  ensemble.adopt_renormalized_anisotropy();
  const std::vector<ChainTask> tasks = chain_tasks({&ensemble, 1}, job.shard);
  const Team team = begin_job(job, {&settings, 1});
  warn(doubts_about_action(settings));
  check_generation(ensemble, Scope::generate, team);
  const Team chain_team = team_for_chains(team, tasks, job.chains_per_gpu);
  const auto claims = claim_chains(tasks, Scope::generate);
  const JobProgress progress(job.output, job.shard.index);
  const bool is_finished = generate(tasks, chain_team);
  return {ChainStatus(ensemble), is_finished};
}

RunResult run(const std::vector<Settings>& ensembles, const Job& job, const RunHooks& hooks, bool keeps_samples) {
  if (ensembles.empty()) throw InputError("a run needs an ensemble");
  StagedRun scan(job.output, ensembles);
  std::vector<EnsembleDirectory>& directories = scan.ensembles();
  check_scan(job.output, directories);
  const Team team = begin_job(job, ensembles);
  for (const Settings& settings : ensembles) warn(doubts_about_action(settings));
  // No device here needs to hold the lattices of a job on another card.
  const Team holders = job.card ? Team(std::vector<Device>{}) : team;
  for (const EnsembleDirectory& ensemble : directories) check_ensemble(ensemble, holders);
  scan.check_targets(job.shard);
  AnalysisRequest request = planned_analysis(ensembles);
  const bool is_analysable = check_spacing_ratios(directories);
  const std::vector<ChainTask> chains = chain_tasks(directories, job.shard);
  check_chains(chains);
  check_fields_to_measure(chains);
  const Team chain_team = job.card ? team : team_for_chains(team, chains, job.chains_per_gpu);
  RunResult result;
  if (job.dry_run) {
    result.forecast = job.card ? model_run(directories, job, team.local_workers().front().device)
                               : forecast_run(directories, chain_team, team);
    return result;
  }
  if (hooks.before_work) hooks.before_work();

  // `status` sees this claim also during the pilots, which hold no other.
  std::optional<Claims> whole_job;
  if (ranks::rank() == 0) {
    for (const ChainTask& chain : chains) {
      if (chain.chain == 0) ensure_writable_directory(chain.ensemble->path);
    }
    ensure_writable_directory(job.output);
    store_scan_plan(job.output, directories);
    whole_job.emplace(job.output).announce();
  }
  const bool is_balanced = balance_ensembles(directories, job.shard, chain_team);
  const auto claims = claim_chains(std::span(chains).first(is_balanced ? chains.size() : 0), Scope::run);
  if (is_balanced && ranks::rank() == 0) record_renormalized_anisotropy(chains);
  result.is_finished = is_balanced && run_stages(scan, chains, job, chain_team, team);
  if (ranks::rank() != 0) return result;

  const bool is_complete = result.is_finished && (job.shard.count == 1 || scan.all_shards_finished());
  for (const EnsembleDirectory& ensemble : directories) result.chains.emplace_back(ensemble);
  if (is_complete && is_analysable) {
    request.options.keeps_samples = keeps_samples;
    for (const EnsembleDirectory& ensemble : directories) request.paths.push_back(ensemble.measurements());
    Analysis& analysis = result.analysis.emplace(analyze(request));
    if (hooks.after_analysis) hooks.after_analysis(analysis, directories);
    // A report shows the chains apart, so their warnings join those of the ensembles only now.
    for (const ChainStatus& own : result.chains) add_warnings_of(own, analysis.ensembles);
    result.targets = scan.target_states();
  }
  // An error takes the place of the result, so the user is told here.
  if (!std::ranges::all_of(result.targets, &TargetState::is_reached)) {
    for (const TargetState& state : result.targets) warn(state.verdict());
  }
  scan.throw_failures();
  return result;
}

}  // namespace fugacity
