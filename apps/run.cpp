// `fugacity run`: from a run file to Taylor coefficients.
#include <fmt/format.h>

#include <memory>

#include "apps/hmc_output.hpp"
#include "apps/options.hpp"
#include "apps/report.hpp"
#include "apps/run_plan.hpp"
#include "host/campaign/measuring.hpp"
#include "host/campaign/ranks.hpp"
#include "host/campaign/run_file.hpp"
#include "host/report/report_directory.hpp"

namespace fugacity::apps {
namespace {

void check_ensemble(const EnsembleDirectory& ensemble, const Team& team) {
  const Settings& settings = ensemble.settings;
  question_kappa(settings);
  question_tolerances(settings);
  check_generation(ensemble, Scope::run, team);
  check_measuring(settings.trace_plan(*settings.lattice), team);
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

/// Other shards may still be at work.
bool all_shards_finished(std::span<const EnsembleDirectory> ensembles) {
  std::int64_t missing = 0;
  for (const EnsembleDirectory& ensemble : ensembles) missing += ensemble.settings.planned_configurations();
  for (const FieldTask& task : field_tasks(chain_tasks(ensembles, {}))) missing -= task.is_finished() ? 1 : 0;
  return missing <= 0;
}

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
    const auto ensembles = scan_directories(options.output, read_run_file(arguments->file, options.flags));
    check_scan(options.output, ensembles);
    const Shard shard = Shard::parse(options.shard);
    const Team team = options.begin();
    for (const EnsembleDirectory& ensemble : ensembles) check_ensemble(ensemble, team);
    if (arguments->dry_run) return run_plan(ensembles, team);
    // A page of the user's in the report's place is refused now, and not after the work.
    if (exists(options.output / "report")) const ReportDirectory trial(options.output / "report");

    const std::vector<ChainTask> chains = chain_tasks(ensembles, shard);
    const auto claims = claim_chains(chains, Scope::run);
    const bool finished =
        generate(chains, team.with_workers_per_gpu(options.chains_per_gpu)) && measure(field_tasks(chains), team);
    if (ranks::rank() != 0) return Output{};
    const bool complete = finished && (shard.count == 1 || all_shards_finished(ensembles));
    Output output = run_output(options.output, ensembles, complete);
    if (finished && !complete) output.text += "This shard has finished. The last one to finish analyses all.\n";
    note_completion(output, finished);
    return output;
  };
}

}  // namespace fugacity::apps
