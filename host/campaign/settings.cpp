// Checks settings and turns them into what the physics code takes.
#include "host/campaign/settings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/hmc/gauge_actions.hpp"

namespace fugacity {
namespace {

template <class T>
void require(bool condition, std::string_view name, const T& value, std::string_view rule) {
  if (!condition) throw InputError(fmt::format("--{} must be {}, but is {}", name, rule, value));
}

template <class T>
const T& given(const std::optional<T>& value, std::string_view name) {
  if (!value) throw InputError(fmt::format("--{} is required", name));
  return *value;
}

double tolerance(double value, std::string_view name) {
  require(value > 0 && value < 1, name, value, "between 0 and 1");
  return value;
}

SolverSettings solver_settings(const Settings& settings, double relative_residual) {
  require(settings.max_iterations > 0, "max-iterations", settings.max_iterations, "positive");
  require(settings.solver == "bicgstab" || settings.solver == "cg", "solver", settings.solver, "bicgstab or cg");
  return {relative_residual, settings.max_iterations,
          settings.solver == "cg" ? SolverMethod::cg : SolverMethod::bicgstab};
}

void check_chain_lengths(const Settings& settings) {
  constexpr int kMostTrajectories = 1'000'000'000;
  const int trajectories = given(settings.trajectories, "trajectories");
  require(trajectories >= 0 && trajectories <= kMostTrajectories, "trajectories", trajectories, "0 to 10^9");
  require(settings.thermalize >= 0 && settings.thermalize <= kMostTrajectories, "thermalize", settings.thermalize,
          "0 to 10^9");
  require(trajectories + settings.thermalize > 0, "trajectories", trajectories, "positive without thermalisation");
  require(settings.save_every > 0, "save-every", settings.save_every, "positive");
  require(settings.chains > 0, "chains", settings.chains, "positive");
  require(settings.check_reversibility >= 0, "check-reversibility", settings.check_reversibility, "0 or more");
}

void check_integration(const Settings& settings) {
  require(settings.length > 0, "length", settings.length, "positive");
  require(settings.steps.value_or(1) > 0, "steps", settings.steps.value_or(1), "positive");
  require(settings.gauge_steps > 0, "gauge-steps", settings.gauge_steps, "positive");
  require(settings.acceptance > 0 && settings.acceptance < 1, "acceptance", settings.acceptance, "between 0 and 1");
  const auto& shifts = settings.hasenbusch;
  const bool ascending = std::adjacent_find(shifts.begin(), shifts.end(), std::greater_equal<>()) == shifts.end();
  require(shifts.empty() || (shifts.front() > 0 && ascending), "hasenbusch", fmt::format("{}", fmt::join(shifts, ",")),
          "positive and ascending");
}

std::string as_quark_mass(double mass) {
  return std::abs(mass) < 2 ? fmt::format(". If that is a bare quark mass, K = 1/(2m + 8) = {:.6f}", 1 / (2 * mass + 8))
                            : "";
}

}  // namespace

std::optional<std::string> doubt_about_kappa(double kappa, std::optional<double> csw) {
  constexpr double kHeaviest = 0.08;
  // With a clover term K_c stays below about 0.17.
  const double lightest = csw == 0.0 ? 0.25 : 0.17;
  if (kappa > 0 && kappa < kHeaviest) {
    return fmt::format("is K = {} meant? The quarks are then far heavier than the cutoff{}", kappa,
                       as_quark_mass(kappa));
  }
  if (kappa <= lightest || kappa > 0.25) return std::nullopt;
  return fmt::format("is K = {} meant? That is beyond the critical value of clover quarks, where solvers fail{}", kappa,
                     as_quark_mass(kappa));
}

QuarkAction Settings::quark_action() const {
  // K_c never exceeds 1/4, its value at infinite coupling.
  if (!(given(kappa, "kappa") >= 0 && *kappa <= 0.25)) {
    throw InputError(
        fmt::format("--kappa must be a hopping parameter from 0 to 0.25, but is {}{}", *kappa, as_quark_mass(*kappa)));
  }
  if (beta) require(*beta > 0, "beta", *beta, "positive");
  if (csw) {
    require(*csw >= 0, "csw", *csw, "0 or more");
    return {*kappa, *csw};
  }
  if (*kappa == 0) return {};
  if (!beta) throw InputError("--beta or --csw is required, to fix the clover coefficient");
  if (gauge_action != "iwasaki") throw InputError("--csw is required: its default holds for the Iwasaki action only");
  require(*beta > kIwasakiOneLoop, "beta", *beta, "above 0.8412 for the default c_SW = (1 - 0.8412/beta)^(-3/4)");
  return {*kappa, mean_field_csw(*beta)};
}

HmcSettings Settings::hmc() const {
  given(lattice, "lattice");
  const GaugeAction gauge{given(beta, "beta"), rectangle_coefficient(gauge_action)};
  const QuarkAction quark = quark_action();
  check_chain_lengths(*this);
  check_integration(*this);
  return {.gauge = gauge,
          .quark = quark,
          .hasenbusch_shifts = hasenbusch,
          .integrator = {splitting_scheme(integrator), splitting_scheme(gauge_integrator), gauge_steps,
                         solver_settings(*this, tolerance(force_tol, "force-tol"))},
          .action_solver = solver_settings(*this, tolerance(action_tol, "action-tol")),
          .length = length,
          .steps = steps,
          .target_acceptance = acceptance,
          .thermalize = thermalize,
          .reversibility_interval = check_reversibility,
          .seed = seed};
}

std::int64_t Settings::planned_configurations() const {
  return std::int64_t{chains} * (given(trajectories, "trajectories") / save_every);
}

TracePlan Settings::trace_plan(const Extents& extents) const {
  if (plan_correlators(correlators).empty() && traces.order == 0) {
    throw InputError("--order must be 1 to 8, unless --correlators or --mesons leaves something to measure");
  }
  TracePlan plan = traces.order == 0 ? TracePlan{extents, 0, {}, {}} : plan_traces(traces, extents);
  plan.solver = solver_settings(*this, tolerance(plan.solver.tolerance, "tol"));
  return plan;
}

}  // namespace fugacity
