#include "host/campaign/jobs/stages.hpp"

#include <fmt/format.h>

#include "host/analysis/error_targets.hpp"
#include "host/analysis/imaginary/shared_target.hpp"
#include "host/campaign/jobs/analyze.hpp"
#include "host/campaign/jobs/field_deletion.hpp"
#include "host/campaign/planning/balancing.hpp"
#include "host/io/hdf5/measurement_file.hpp"
#include "host/parallel/ranks.hpp"
#include "host/products/reachable_order.hpp"
#include "host/support/terminal.hpp"

namespace fugacity {
namespace {

void refuse_target(const std::string& why) { throw InputError(setting_name("target-error") + ' ' + why); }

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

std::vector<EnsembleResult> results_of(std::span<const EnsembleDirectory* const> ensembles) {
  AnalysisRequest request;
  for (const EnsembleDirectory* const ensemble : ensembles) {
    require_moving_chains(*ensemble);
    request.paths.push_back(ensemble->measurements());
  }
  request.options.mus = {};
  request.options.windows = ensembles.front()->settings.windows;
  std::vector<EnsembleResult> results = analyze_ensembles(request);
  if (results.size() != ensembles.size()) throw ComputationError("its chains do not look like one ensemble");
  return results;
}

double imaginary_mu_of(const EnsembleDirectory& ensemble) { return ensemble.settings.quark_action().imaginary_mu; }

/// The length of the next stage for an ensemble whose partners' measurements are complete, if there is one. `first` is
/// the length of its first stage. It fills in the errors and verdicts of `states`.
std::optional<int> stage_after(const EnsembleDirectory& ensemble, std::span<const EnsembleDirectory* const> partners,
                               std::span<const EnsembleResult> results, int first, std::span<TargetState> states) {
  const Settings& settings = ensemble.settings;
  const Stages stages{first, settings.trajectories.value_or(first), settings.save_every};
  const std::vector<ErrorTarget> targets = parse_error_targets(settings.target_error.value_or(""));
  if (partners.size() == 1) {
    for (TargetState& state : states) {
      state.error = coefficient_of(results.front(), state.target.name).error;
      state.is_reached = length_factor(results.front(), state.target).value_or(kUndefined) <= 1;
    }
    return next_stage(results.front(), targets, stages);
  }

  const DensityFits fits(mu_families(results).at(0));
  const std::vector<const EnsembleResult*>& members = fits.family().ensembles;
  if (const Remark obstacle = fits.family().obstacle(); !obstacle.empty()) throw ComputationError(obstacle);
  std::vector<double> costs;
  std::size_t own = 0;
  for (const EnsembleResult* const member : members) {
    const auto partner =
        *std::ranges::find(partners, theta_of(*member), [](const EnsembleDirectory* e) { return imaginary_mu_of(*e); });
    if (partner == &ensemble) own = costs.size();
    costs.push_back(1.0 * member->configurations * partner->settings.save_every);
  }
  for (TargetState& state : states) {
    const Averaged fitted = fits.coefficient(fitted_order(state.target).value_or(2));
    if (fitted.estimate.error) state.error = fitted.total_error();
    const auto factors = shared_length_factors(fits, state.target, costs);
    state.is_reached = factors && std::ranges::max(*factors) <= 1;
  }
  return next_stage(*members[own], targets, stages, [&](const ErrorTarget& target) {
    const auto factors = shared_length_factors(fits, target, costs);
    return factors ? std::optional(factors->at(own)) : std::nullopt;
  });
}

int planned_order(const Settings& settings) {
  FieldTask task = planned_task(settings);
  for (std::size_t i = 0; i < task.plan.tiers.size(); ++i)
    task.measurement.tiers[i].replicas.resize(task.plan.tiers[i].replicas);
  task.measurement.strange_tiers.clear();
  return reachable_order(task.measurement);
}

void check_shared_target(const ErrorTarget& target, std::span<const EnsembleDirectory* const> partners) {
  const std::optional<int> order = fitted_order(target);
  if (!order)
    refuse_target(
        fmt::format("takes c2 to c8 with several values of {}, but not {}", setting_name("imaginary-mu"), target.name));
  int points = 0;
  for (const EnsembleDirectory* const partner : partners) {
    if (const Remark doubt = doubt_about_theta(imaginary_mu_of(*partner)); !doubt.empty())
      refuse_target("needs a fit, but " + doubt);
    const int derivatives = std::min(planned_order(partner->settings), kHighestFittedDerivative + 1);
    if (derivatives == 0)
      refuse_target(fmt::format("needs traces at every theta: raise {}, or the noise replicas", setting_name("order")));
    points += imaginary_mu_of(*partner) == 0 ? derivatives / 2 : derivatives;
  }
  if (points <= std::max(2, *order / 2))
    refuse_target(fmt::format("{} needs more values of {}, or a higher {}", target.name, setting_name("imaginary-mu"),
                              setting_name("order")));
}

/// A stage that was begun is completed before the next is planned.
void adopt_stored(EnsembleDirectory& ensemble) {
  adopt_balance(ensemble);
  ensemble.adopt_renormalized_anisotropy();
  const std::optional<Settings> stored = ensemble.stored_settings();
  Settings& settings = ensemble.settings;
  if (stored && settings.target_error) settings.trajectories = std::max(settings.trajectories, stored->trajectories);
}

}  // namespace

std::vector<FieldTask> field_tasks(std::span<const ChainTask> chains) {
  std::vector<FieldTask> tasks;
  for (const auto& [ensemble, chain] : chains)
    std::ranges::move(tasks_for_chain(*ensemble, chain, stored_chain(*ensemble, chain)), std::back_inserter(tasks));
  return tasks;
}

void check_fields_to_measure(std::span<const ChainTask> chains) {
  for (const FieldTask& task : field_tasks(chains)) {
    if (task.is_finished()) continue;
    const Measurement& wanted = task.measurement;
    const std::filesystem::path file = wanted.field_file;
    if (!exists(file) && lacks_deleted_fields(file.parent_path())) {
      throw InputError(fmt::format(
          "{} is gone, since {} has deleted the measured fields, but {}. The run makes them again in another directory",
          wanted.field_file, setting_name("delete-fields"),
          exists(task.result_file) ? "more is now asked of it. Ask only for the noise and observables that it has"
                                   : "its measurement is gone too"));
    }
    if (!exists(file)) {
      throw InputError(
          fmt::format("{} is gone, but has yet to be measured as asked. Put it back, or ask only for what "
                      "its measurement holds",
                      wanted.field_file));
    }
    task.check_field(read_gauge_header(wanted.field_file, wanted.extents).position, wanted.field_checksum);
  }
}

void record_renormalized_anisotropy(std::span<const ChainTask> chains) {
  for (const ChainTask& chain : chains) {
    const std::optional<double> wanted = chain.ensemble->settings.renormalized_anisotropy;
    if (!wanted) continue;
    for (const FieldTask& task : field_tasks({&chain, 1})) {
      if (!exists(task.result_file) || read_without_densities(task.result_file).renormalized_anisotropy == wanted)
        continue;
      Measurement stored = read_measurement(task.result_file);
      stored.renormalized_anisotropy = wanted;
      write_measurement(task.result_file, stored);
    }
  }
}

Diagnostic TargetState::verdict() const {
  if (is_reached) return {Code::reached_target, ensemble, target.name, target.error, error.value_or(kUndefined)};
  const char* const caveat = error <= target.error ? ", but the chains are too short" : "";
  return {Code::missed_target, ensemble, target.name, target.error,
          error ? fmt::format("the error is {:.2g}{}", *error, caveat) : "it has no error yet"};
}

StagedRun::StagedRun(const std::filesystem::path& root, std::vector<Settings> all) {
  std::ranges::for_each(all, give_first_stage);
  const auto window_of = [](const Settings& settings) { return settings.windows.window; };
  if (std::ranges::adjacent_find(all, std::not_equal_to{}, window_of) != all.end())
    throw InputError("the ensembles of a run are analysed together, so they must have the same window");
  ensembles_ = scan_directories(root, all);
  for (const Settings& settings : all) first_stages_.push_back(settings.trajectories.value_or(0));
  std::ranges::for_each(ensembles_, adopt_stored);
  std::ranges::for_each(ensembles_, choose_line_speed);
}

std::vector<const EnsembleDirectory*> StagedRun::partners_of(std::size_t i) const {
  std::vector partners{&ensembles_[i]};
  for (const EnsembleDirectory& other : ensembles_) {
    const bool is_new = std::ranges::none_of(
        partners, [&](const EnsembleDirectory* known) { return imaginary_mu_of(*known) == imaginary_mu_of(other); });
    if (is_new && same_but_for_mu(other.settings.couplings(), ensembles_[i].settings.couplings()))
      partners.push_back(&other);
  }
  return partners;
}

void StagedRun::check_targets(Shard shard) const {
  for (std::size_t i = 0; i < ensembles_.size(); ++i) {
    const Settings& settings = ensembles_[i].settings;
    if (!settings.target_error) continue;
    const std::vector<const EnsembleDirectory*> partners = partners_of(i);
    const bool is_shared = partners.size() > 1;
    for (const ErrorTarget& target :
         parse_error_targets(*settings.target_error, is_shared ? kMaxOrder : planned_order(settings))) {
      if (is_shared) {
        check_shared_target(target, partners);
      } else if (!applies_at(imaginary_mu_of(ensembles_[i]), target)) {
        refuse_target(fmt::format(
            "names {}, which {} does not have. One imaginary mu gives the density, and several give c2 to c8",
            target.name, ensembles_[i].path.filename().string()));
      }
      require_target_for(settings.quark_action(), target);
    }
    if (std::ranges::any_of(partners, [&](const EnsembleDirectory* other) {
          return other->settings.target_error != settings.target_error;
        }))
      refuse_target(fmt::format("is shared by ensembles that differ only in {}; give it to all of them",
                                setting_name("imaginary-mu")));
    if (shard.count > 1 && is_shared)
      refuse_target(fmt::format("needs all values of {} in one job; leave out {}", setting_name("imaginary-mu"),
                                setting_name("shard")));
    if (shard.count > 1 && settings.chains > 1)
      refuse_target(fmt::format("needs all chains of an ensemble in one job; with {}, take {} 1", setting_name("shard"),
                                setting_name("chains")));
  }
}

bool StagedRun::has_failed(std::size_t i) const {
  return std::ranges::any_of(partners_of(i), [this](const EnsembleDirectory* partner) {
    return failures_.contains(partner - ensembles_.data());
  });
}

std::optional<int> StagedRun::next_stage_of(std::size_t i, FamilyResults& known) {
  const auto fail = [&](const std::exception& error) {
    failures_[i] = fmt::format("{} cannot reach its target: {}", ensembles_[i].path.string(), error.what());
  };
  try {
    const std::optional<std::string>& wanted = ensembles_[i].settings.target_error;
    if (!wanted) return std::nullopt;
    if (!has_failed(i) || !states_.contains(i)) {
      std::vector<TargetState>& states = states_[i] = {};
      for (const ErrorTarget& target : parse_error_targets(*wanted))
        states.push_back({ensembles_[i].path.filename(), target, {}});
    }
    if (has_failed(i)) return std::nullopt;
    std::vector<const EnsembleDirectory*> partners = partners_of(i);
    std::ranges::sort(partners);
    if (known.partners != partners) known = {partners, results_of(partners)};
    return stage_after(ensembles_[i], partners, known.results, first_stages_[i], states_[i]);
  } catch (const ComputationError& error) {
    fail(error);
  } catch (const InputError& error) {
    fail(error);
    has_bad_target_ = true;
  }
  return std::nullopt;
}

std::vector<TargetState> StagedRun::target_states() {
  std::vector<TargetState> all;
  FamilyResults known;
  for (std::size_t i = 0; i < ensembles_.size(); ++i) {
    if (!states_.contains(i)) next_stage_of(i, known);
    std::ranges::copy(states_[i], std::back_inserter(all));
  }
  return all;
}

void StagedRun::throw_failures() const {
  std::string text;
  for (const auto& [i, failure] : failures_) text += (text.empty() ? "" : "; ") + failure;
  if (has_bad_target_) throw InputError(text);
  if (!text.empty()) throw ComputationError(text);
}

bool StagedRun::plan_next_stages(std::span<const ChainTask> chains) {
  std::map<std::size_t, int> stages;
  FamilyResults known;
  for (std::size_t i = 0; i < ensembles_.size(); ++i) {
    if (std::ranges::count(chains, &ensembles_[i], &ChainTask::ensemble) == 0) continue;
    if (const std::optional<int> next = next_stage_of(i, known)) stages[i] = *next;
  }
  std::vector<const EnsembleDirectory*> lengthened;
  std::string work;
  for (const auto& [i, next] : stages) {
    if (has_failed(i)) continue;
    ensembles_[i].settings.trajectories = next;
    lengthened.push_back(&ensembles_[i]);
    work += fmt::format("{} {};", i, next);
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
  FamilyResults known;
  for (std::size_t i = 0; missing <= 0 && i < ensembles_.size(); ++i) {
    if (next_stage_of(i, known)) return false;
  }
  return missing <= 0;
}

}  // namespace fugacity
