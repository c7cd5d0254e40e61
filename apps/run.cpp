// `fugacity run`: from a run file to Taylor coefficients.
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <memory>

#include "apps/hmc_output.hpp"
#include "apps/options.hpp"
#include "apps/report.hpp"
#include "apps/run_plan.hpp"
#include "apps/run_stages.hpp"
#include "host/campaign/measuring.hpp"
#include "host/io/atomic_file.hpp"
#include "host/output/formats/tables.hpp"
#include "host/output/report/report.hpp"
#include "host/output/report/report_directory.hpp"
#include "host/parallel/progress.hpp"
#include "host/parallel/ranks.hpp"
#include "host/planning/balancing.hpp"
#include "host/planning/scan_plan.hpp"
#include "host/planning/work_left.hpp"
#include "host/settings/run_file.hpp"

namespace fugacity::apps {
namespace {

void check_ensemble(const EnsembleDirectory& ensemble, const Team& team) {
  const Settings& settings = ensemble.settings;
  question_kappa(settings);
  question_tolerances(settings);
  check_generation(ensemble, Scope::run, team);
  check_measuring(planned_task(settings), team);
  if (*settings.trajectories < settings.save_every) {
    throw InputError(fmt::format("there would be no field to measure: trajectories = {} is less than save_every = {}",
                                 *settings.trajectories, settings.save_every));
  }
}

/// One line on the acceptance of all chains, and on their spikes.
std::string acceptance_text(const Json& chains) {
  std::vector<double> rates;
  int spikes = 0;
  double largest = 0;
  for (const Json& own : chains) {
    if (own.at("acceptance").is_null()) continue;
    rates.push_back(std::round(100 * own.at("acceptance").get<double>()));
    spikes += own.at("spikes").get<int>();
    if (own.at("largest_dH").is_number()) largest = std::max(largest, own.at("largest_dH").get<double>());
  }
  if (rates.empty()) return "";
  const auto [lowest, highest] = std::ranges::minmax(rates);
  return wrapped(fmt::format("Acceptance: {}{} %{}", lowest == highest ? "" : fmt::format("{} to ", lowest), highest,
                             spikes > 0 ? fmt::format("; {} spike(s), up to dH = {:.3g}", spikes, largest) : ""));
}

void add_targets(Output& output, std::span<const TargetState> states) {
  std::string text;
  for (const TargetState& state : states) {
    output.json["targets"].push_back({{"ensemble", state.ensemble},
                                      {"name", state.target.name},
                                      {"target", state.target.error},
                                      {"error", state.error.value_or(kUndefined)},
                                      {"reached", state.is_reached}});
    text += wrapped(state.text() + '.');
  }
  output.text = text + output.text;
}

Output run_output(const std::filesystem::path& root, std::span<const EnsembleDirectory> ensembles, bool complete,
                  Verbosity verbosity) {
  Output output;
  output.json["ensembles"] = Json::array();
  std::string chains_text;
  Json chains = Json::array();
  for (const EnsembleDirectory& ensemble : ensembles) {
    const Output part = hmc_output(ensemble);
    chains.push_back(part.json);
    chains_text += part.text + "\n";
  }
  if (complete) output = analyze_and_report(root, ensembles, verbosity);
  output.json["hmc"] = chains;
  output.text = (verbosity.is_full || !complete ? chains_text : acceptance_text(chains)) + output.text;
  return output;
}

}  // namespace

Job define_run(CLI::App& command) {
  struct Arguments {
    std::filesystem::path file;
    CampaignOptions options;
    bool dry_run = false;
    Verbosity verbosity;
  };
  const auto arguments = std::make_shared<Arguments>();
  command.add_option("RUN", arguments->file, "Run file in TOML; flags override it")->required();
  arguments->options.add_to(command, Scope::run);
  command.add_flag("--dry-run", arguments->dry_run, "Print the plan with its time, memory and disk, and write nothing");
  arguments->verbosity.add_to(command);
  command.get_option("--output")->required(false);
  return [arguments] {
    const CampaignOptions& options = arguments->options;
    if (options.output.empty() && !arguments->dry_run) throw InputError("--output is required; see --help");
    const std::vector<Settings> asked = read_run_file(arguments->file, options.flags);
    StagedRun scan(options.output, asked);
    question_idle_settings(asked, options.flags);
    std::vector<EnsembleDirectory>& ensembles = scan.ensembles();
    check_scan(options.output, ensembles);
    const Shard shard = Shard::parse(options.shard);
    const Team team = options.begin();
    for (const EnsembleDirectory& ensemble : ensembles) check_ensemble(ensemble, team);
    scan.check_targets(shard);
    const std::vector<ChainTask> chains = chain_tasks(ensembles, shard);
    check_chains(chains);
    check_fields_to_measure(chains);
    const Team chain_team = team_for_chains(team, chains, options.chains_per_gpu);
    if (arguments->dry_run) return run_plan(ensembles, chain_team, team);
    // What would stop the report is refused now, and not after the work: missing data, or a user's page in its place.
    check_report_data();
    if (exists(options.output / "report")) const ReportDirectory trial(options.output / "report");

    for (const ChainTask& chain : chains) {
      if (chain.chain == 0 && ranks::rank() == 0) ensure_writable_directory(chain.ensemble->path);
    }
    // `status` sees this claim also during the pilots, which hold no other.
    std::optional<Claims> job;
    if (ranks::rank() == 0) {
      ensure_writable_directory(options.output);
      store_scan_plan(options.output, ensembles);
      job.emplace(options.output).announce();
    }
    bool finished = balance_ensembles(ensembles, shard, chain_team);
    const auto claims = claim_chains(std::span(chains).first(finished ? chains.size() : 0), Scope::run);
    std::optional<JobProgress> progress(std::in_place, options.output, shard.index);
    for (bool has_stage = finished; has_stage; has_stage = finished && scan.plan_next_stages(chains)) {
      progress->expect_later(measuring_in_trajectory_sites(chains) / ranks::count());
      finished = generate(chains, chain_team);
      progress->expect_later(0);
      finished = finished && measure(field_tasks(chains), team);
    }
    progress.reset();
    if (ranks::rank() != 0) return Output{};
    const bool complete = finished && (shard.count == 1 || scan.all_shards_finished());
    Output output = run_output(options.output, ensembles, complete, arguments->verbosity);
    const std::vector<TargetState> targets = complete ? scan.target_states() : std::vector<TargetState>{};
    add_targets(output, targets);
    // The error takes the place of the output.
    if (!std::ranges::all_of(targets, &TargetState::is_reached)) {
      for (const TargetState& state : targets) notify(state.text());
    }
    scan.throw_failures();
    if (finished && !complete) output.text += "This shard has finished. The last one to finish analyses all.\n";
    note_completion(output, finished);
    return output;
  };
}

}  // namespace fugacity::apps
