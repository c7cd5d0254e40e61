// Checks settings and turns them into what the physics code takes.
#include "host/settings/settings.hpp"

#include <fmt/ranges.h>

#include <algorithm>

#include "cuda/api/setting_names.hpp"
#include "host/hmc/rational.hpp"
#include "host/model/observable.hpp"
#include "host/settings/declaration.hpp"
#include "host/support/limits.hpp"

namespace fugacity {
namespace {

constexpr double kFastestLines = 10;

double tolerance(double value, std::string_view name) {
  require_setting(value > 0 && value < 1, name, value, "between 0 and 1");
  return value;
}

SolverSettings solver_settings(const Settings& settings, double relative_residual) {
  require_setting(settings.max_iterations > 0, "max-iterations", settings.max_iterations, "positive");
  require_setting(settings.solver.known().has_value(), "solver", settings.solver, choices_of<SolverMethod>());
  return {relative_residual, settings.max_iterations, settings.solver.value()};
}

void require_count(int value, std::string_view name, int least, int limit) {
  require_setting(value >= least, name, value, least == 0 ? "0 or more" : "positive");
  require_setting(value <= limit, name, value, fmt::format("within the limit of {}", limit));
}

void check_chain_lengths(const Settings& settings) {
  const int trajectories = given(settings.trajectories, "trajectories");
  require_count(trajectories, "trajectories", 0, kMostTrajectories);
  require_count(settings.thermalize, "thermalize", 0, kMostTrajectories);
  require_setting(trajectories + settings.thermalize > 0, "trajectories", trajectories,
                  "positive without thermalisation");
  require_count(settings.save_every, "save-every", 1, kMostTrajectories);
  require_count(settings.chains, "chains", 1, kMostChains);
  require_count(settings.check_reversibility, "check-reversibility", 0, kMostTrajectories);
  require_at_most(settings.planned_configurations(), kMostConfigurations,
                  "configurations (chains x trajectories / save-every)");
}

void check_integration(const Settings& settings) {
  require_setting(settings.length > 0 && settings.length <= kLongestTrajectory, "length", settings.length,
                  fmt::format("positive and within the limit of {}", kLongestTrajectory));
  const double speed = settings.line_speed.value_or(0);
  require_setting(speed == 0 || (speed >= 1 && speed <= kFastestLines), "line-speed", speed,
                  fmt::format("0, or from 1 to {}", kFastestLines));
  require_count(settings.steps.value_or(1), "steps", 1, kMostSteps);
  require_count(settings.gauge_steps, "gauge-steps", 1, kMostSteps);
  require_setting(settings.acceptance > 0 && settings.acceptance < 1, "acceptance", settings.acceptance,
                  "a fraction between 0 and 1, not percent");
  const auto& shifts = settings.hasenbusch;
  const bool ascending = std::adjacent_find(shifts.begin(), shifts.end(), std::greater_equal<>()) == shifts.end();
  require_setting(shifts.empty() || (shifts.front() > 0 && ascending), "hasenbusch",
                  fmt::format("{}", fmt::join(shifts, ",")), "positive and ascending");
}

std::vector<int> checked_time_scales(const Settings& settings, const QuarkAction& quark) {
  const std::vector<double>& given = settings.time_scales;
  if (given.empty()) return {};
  const std::string text = fmt::format("{}", fmt::join(given, ","));
  const std::size_t terms = quark.kappa == 0 ? 0 : settings.hasenbusch.size() + 1 + quark.single_flavours().size();
  require_setting(given.size() == terms, "time-scales", text,
                  fmt::format("a list of {}, one for each quark term", terms));
  const std::set<double> used(given.begin(), given.end());
  int next = 0;
  require_setting(std::ranges::all_of(used, [&](double scale) { return scale == next++; }), "time-scales", text,
                  "whole numbers from 0, with none left out");
  return {given.begin(), given.end()};
}

std::optional<SpectralRange> checked_strange_range(const Settings& settings, const QuarkAction& quark) {
  const std::vector<double>& ends = settings.strange_range;
  if (ends.empty()) return std::nullopt;
  const std::string text = fmt::format("{}", fmt::join(ends, ","));
  require_setting(quark.dynamical_strange() > 0, "strange-range", text, "left out without a dynamical strange quark");
  require_setting(ends.size() == 2 && ends[0] > 0 && ends[1] >= 2 * ends[0] && ends[1] <= kWidestRange * ends[0],
                  "strange-range", text,
                  fmt::format("two positive numbers whose ratio is from 2 to {:.0e}", kWidestRange));
  return SpectralRange{ends[0], ends[1]};
}

/// Throws InputError if nothing is to be measured. It asks every observable, and so checks the settings of each.
void require_some_observable(const Settings& settings) {
  if (std::ranges::count_if(observables(), [&](const Observable* each) { return each->is_wanted(settings); }) > 0 ||
      settings.accepts_gluons_alone)
    return;
  std::vector<std::string> switches;
  for (const Observable* const observable : observables()) {
    std::vector<Parameter> own;
    observable->declare_settings(own);
    switches.push_back(setting_name(own.at(0).name));
  }
  throw InputError(fmt::format("there is nothing to measure; ask for it with {}", fmt::join(switches, ", ")));
}

}  // namespace

void question_tolerance(std::string_view name, double loosest, double value, std::string_view harm,
                        Diagnostics& doubts) {
  // A value of 1 or more is refused anyway.
  if (value <= loosest || value >= 1) return;
  doubts.add({Code::questionable_setting, setting_name(name), value,
              fmt::format("A tolerance so loose {}; use {:.0e} or less", harm, loosest)});
}

Diagnostics doubts_about_tolerances(const Settings& settings) {
  // The Metropolis test corrects the forces, so a loose one puts no result in doubt.
  constexpr double kLoosestForce = 1e-3;
  Diagnostics doubts;
  if (settings.kappa != 0.0) {
    question_tolerance("action-tol", kActionLimit.loosest, settings.action_tol,
                       "spoils the Metropolis test, and so biases the ensemble", doubts);
    question_tolerance("force-tol", kLoosestForce, settings.force_tol,
                       "gives wrong forces, and few trajectories are accepted", doubts);
  }
  for (const Observable* const observable : observables()) observable->question(settings, doubts);
  return doubts;
}

bool Settings::is_automatic(const std::string& parameter) const {
  if (pinned.contains(parameter)) return false;
  const Settings unset;
  if (parameter == "gauge-integrator")
    return gauge_integrator == Splitting::omf2 && !steps && kappa.value_or(0) != 0 && is_automatic("gauge-steps");
  return (parameter == "gauge-steps" && gauge_steps == unset.gauge_steps) ||
         (parameter == "hasenbusch" && hasenbusch == unset.hasenbusch) ||
         (parameter == "force-tol" && force_tol == unset.force_tol) ||
         (parameter == "action-tol" && action_tol == unset.action_tol);
}

std::optional<HeatBathPlan> Settings::heat_bath_plan() const {
  require_count(heat_bath, "heat-bath", 0, kMostSteps);
  require_count(overrelaxation, "overrelaxation", 0, kMostSteps);
  if (heat_bath == 0) return std::nullopt;
  const Couplings action = couplings();
  require_setting(action.quark.kappa == 0, "heat-bath", heat_bath,
                  fmt::format("0 unless {} is 0", setting_name("kappa")));
  require_setting(action.c1 == 0, "heat-bath", heat_bath,
                  fmt::format("0 unless {} is wilson", setting_name("gauge-action")));
  return HeatBathPlan{heat_bath, overrelaxation};
}

HmcSettings Settings::hmc() const {
  given(lattice, "lattice");
  given(beta, "beta");
  const Couplings action = couplings();
  const QuarkAction& quark = action.quark;
  check_chain_lengths(*this);
  check_integration(*this);
  return {.gauge = action.gauge_action(),
          .quark = quark,
          .hasenbusch_shifts = hasenbusch,
          .integrator = {splitting_scheme(integrator.value()), splitting_scheme(gauge_integrator.value()), gauge_steps,
                         solver_settings(*this, tolerance(force_tol, "force-tol"))},
          .action_solver = solver_settings(*this, tolerance(action_tol, "action-tol")),
          .length = length,
          .steps = steps,
          .target_acceptance = acceptance,
          .thermalize = thermalize,
          .reversibility_interval = check_reversibility,
          .seed = seed,
          .automatic = {.gauge_steps = is_automatic("gauge-steps"),
                        .hasenbusch = is_automatic("hasenbusch") && !steps && time_scales.empty(),
                        .force_tolerance = is_automatic("force-tol"),
                        .action_tolerance = is_automatic("action-tol"),
                        .gauge_gradient = is_automatic("gauge-integrator")},
          .line_speed = line_speed.value_or(0),
          .time_scales = checked_time_scales(*this, quark),
          .strange_range = checked_strange_range(*this, quark),
          .heat_bath = heat_bath_plan()};
}

std::int64_t Settings::planned_configurations() const {
  return std::int64_t{chains} * (given(trajectories, "trajectories") / save_every);
}

TracePlan Settings::trace_plan(const Extents& extents) const {
  require_some_observable(*this);
  TracePlan plan =
      traces.order == 0 ? TracePlan{extents, 0, {}, {}, !traces.no_densities} : plan_traces(traces, extents);
  plan.solver = solver_settings(*this, tolerance(plan.solver.tolerance, "tol"));
  return plan;
}

}  // namespace fugacity
