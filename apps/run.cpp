// `fugacity run`: from a run file to Taylor coefficients.
#include <fmt/format.h>

#include <map>
#include <memory>

#include "apps/hmc_output.hpp"
#include "apps/options.hpp"
#include "apps/report.hpp"
#include "apps/run_plan.hpp"
#include "apps/run_stages.hpp"
#include "host/campaign/measuring.hpp"
#include "host/io/atomic_file.hpp"
#include "host/output/report/report_directory.hpp"
#include "host/parallel/progress.hpp"
#include "host/parallel/ranks.hpp"
#include "host/planning/balancing.hpp"
#include "host/settings/run_file.hpp"

namespace fugacity::apps {
namespace {

void check_ensemble(const EnsembleDirectory& ensemble, Shard shard, const Team& team) {
  const Settings& settings = ensemble.settings;
  question_kappa(settings);
  question_tolerances(settings);
  check_generation(ensemble, Scope::run, team);
  check_measuring(settings.trace_plan(*settings.lattice), team);
  check_targets(settings, shard);
  if (settings.kappa == 0.0)
    throw InputError("`run` measures quark traces and needs K above 0; `generate` makes quenched fields");
  if (*settings.trajectories < settings.save_every) {
    throw InputError(fmt::format("there would be no field to measure: trajectories = {} is less than save_every = {}",
                                 *settings.trajectories, settings.save_every));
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

/// A stage that was begun is completed before the next is planned.
void adopt_stored(EnsembleDirectory& ensemble) {
  adopt_balance(ensemble);
  const std::optional<Settings> stored = ensemble.stored_settings();
  Settings& settings = ensemble.settings;
  if (stored && settings.target_error) settings.trajectories = std::max(settings.trajectories, stored->trajectories);
}

/// The ensembles of a run, and the length of the first stage of each.
struct Scan {
  std::vector<EnsembleDirectory> ensembles;
  std::vector<int> first_stages;
  std::map<std::size_t, std::string> failures;  ///< Why an ensemble cannot reach its target.
  bool has_bad_target = false;

  Scan(const std::filesystem::path& root, std::vector<Settings> all) {
    std::ranges::for_each(all, give_first_stage);
    ensembles = scan_directories(root, all);
    for (const Settings& settings : all) first_stages.push_back(settings.trajectories.value_or(0));
    std::ranges::for_each(ensembles, adopt_stored);
    std::ranges::for_each(ensembles, choose_line_speed);
  }

  /// A failure must not hold up the other ensembles.
  std::optional<int> next_stage_of(std::size_t i) {
    const auto fail = [&](const std::exception& error) {
      failures[i] = fmt::format("{} cannot reach its target: {}", ensembles[i].path.string(), error.what());
    };
    try {
      if (!failures.contains(i)) return stage_after(ensembles[i], first_stages[i]);
    } catch (const ComputationError& error) {
      fail(error);
    } catch (const InputError& error) {
      fail(error);
      has_bad_target = true;
    }
    return std::nullopt;
  }

  void throw_failures() const {
    std::string text;
    for (const auto& [i, failure] : failures) text += (text.empty() ? "" : "; ") + failure;
    if (has_bad_target) throw InputError(text);
    if (!text.empty()) throw ComputationError(text);
  }

  /// Lengthens the ensembles of these chains that have not reached their targets. Returns whether there are any.
  bool plan_next_stages(std::span<const ChainTask> chains) {
    std::vector<const EnsembleDirectory*> lengthened;
    std::string work;
    for (std::size_t i = 0; i < ensembles.size(); ++i) {
      if (std::ranges::count(chains, &ensembles[i], &ChainTask::ensemble) == 0) continue;
      const std::optional<int> next = next_stage_of(i);
      if (!next) continue;
      ensembles[i].settings.trajectories = next;
      lengthened.push_back(&ensembles[i]);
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

  /// Other shards may still be at work.
  bool all_shards_finished() {
    std::ranges::for_each(ensembles, adopt_stored);
    std::int64_t missing = 0;
    for (const EnsembleDirectory& ensemble : ensembles) missing += ensemble.settings.planned_configurations();
    for (const FieldTask& task : field_tasks(chain_tasks(ensembles, {}))) missing -= task.is_finished() ? 1 : 0;
    for (std::size_t i = 0; missing <= 0 && i < ensembles.size(); ++i) {
      if (next_stage_of(i)) return false;
    }
    return missing <= 0;
  }
};

Output run_output(const std::filesystem::path& root, std::span<const EnsembleDirectory> ensembles, bool complete) {
  Output output;
  output.json["ensembles"] = Json::array();
  std::string chains_text;
  Json chains = Json::array();
  for (const EnsembleDirectory& ensemble : ensembles) {
    const Output part = hmc_output(ensemble);
    chains.push_back(part.json);
    chains_text += part.text + "\n";
  }
  if (complete) output = analyze_and_report(root, ensembles);
  output.json["hmc"] = chains;
  output.text = chains_text + output.text;
  return output;
}

}  // namespace

Job define_run(CLI::App& command) {
  struct Arguments {
    std::filesystem::path file;
    CampaignOptions options;
    bool dry_run = false;
  };
  const auto arguments = std::make_shared<Arguments>();
  command.add_option("RUN", arguments->file, "Run file in TOML; flags override it")->required();
  arguments->options.add_to(command, Scope::run);
  command.add_flag("--dry-run", arguments->dry_run, "Print the plan with its time, memory and disk, and write nothing");
  command.get_option("--output")->required(false);
  return [arguments] {
    const CampaignOptions& options = arguments->options;
    if (options.output.empty() && !arguments->dry_run) throw InputError("--output is required; see --help");
    Scan scan(options.output, read_run_file(arguments->file, options.flags));
    std::vector<EnsembleDirectory>& ensembles = scan.ensembles;
    check_scan(options.output, ensembles);
    const Shard shard = Shard::parse(options.shard);
    const Team team = options.begin();
    for (const EnsembleDirectory& ensemble : ensembles) check_ensemble(ensemble, shard, team);
    const std::vector<ChainTask> chains = chain_tasks(ensembles, shard);
    const Team chain_team = team_for_chains(team, chains, options.chains_per_gpu);
    if (arguments->dry_run) return run_plan(ensembles, chain_team, team);
    // A page of the user's in the report's place is refused now, and not after the work.
    if (exists(options.output / "report")) const ReportDirectory trial(options.output / "report");

    for (const ChainTask& chain : chains) {
      if (chain.chain == 0 && ranks::rank() == 0) ensure_writable_directory(chain.ensemble->path);
    }
    bool finished = balance_ensembles(ensembles, shard, chain_team);
    const auto claims = claim_chains(std::span(chains).first(finished ? chains.size() : 0), Scope::run);
    for (bool has_stage = finished; has_stage; has_stage = finished && scan.plan_next_stages(chains))
      finished = generate(chains, chain_team) && measure(field_tasks(chains), team);
    if (ranks::rank() != 0) return Output{};
    const bool complete = finished && (shard.count == 1 || scan.all_shards_finished());
    Output output = run_output(options.output, ensembles, complete);
    scan.throw_failures();
    if (finished && !complete) output.text += "This shard has finished. The last one to finish analyses all.\n";
    note_completion(output, finished);
    return output;
  };
}

}  // namespace fugacity::apps
