#include "host/hmc/trajectory.hpp"

#include <fmt/format.h>

#include <cmath>

#include "cuda/api/setting_names.hpp"

namespace fugacity {
namespace {

/// A violation of this size changes the probability of acceptance by a percent.
constexpr double kLargestReversibilityViolation = 0.01;

/// Draws momenta and pseudofermions, and returns H.
double refresh(Dynamics& dynamics, const TrajectoryPlan& plan) {
  dynamics.draw_momenta({plan.seed, plan.id, Purpose::momenta});
  double energy = dynamics.kinetic_energy() + dynamics.gauge_action();
  for (int term = 0; term < dynamics.quark_terms(); ++term) {
    energy += dynamics.draw_pseudofermion(term, {plan.seed, plan.id, Purpose::pseudofermion, term}, plan.action_solver);
  }
  return energy;
}

/// Integrates, and returns H at the end.
double evolve(Engine& engine, Dynamics& dynamics, const TrajectoryPlan& plan, double length) {
  plan.integrator.integrate(dynamics, length, plan.steps);
  engine.reunitarize();
  double energy = dynamics.kinetic_energy() + dynamics.gauge_action();
  for (int term = 0; term < dynamics.quark_terms(); ++term) energy += dynamics.quark_action(term, plan.action_solver);
  if (!std::isfinite(energy)) throw ComputationError("the energy is not finite");
  return energy;
}

}  // namespace

TrajectoryResult run_trajectory(Engine& engine, Dynamics& dynamics, const TrajectoryPlan& plan) {
  dynamics.remember_links();
  const double initial = refresh(dynamics, plan);
  TrajectoryResult result;
  result.spectrum = dynamics.spectrum();
  result.delta_h = evolve(engine, dynamics, plan, plan.length) - initial;
  const double uniform = uniform_random({plan.seed, plan.id, Purpose::metropolis});
  result.accepted = result.delta_h <= plan.forgiven || uniform < std::exp(-result.delta_h);
  if (result.accepted) result.spectrum = result.spectrum.joined(dynamics.spectrum());

  if (plan.check_reversibility) {
    if (result.accepted) dynamics.remember_links();
    const double violation = std::abs(evolve(engine, dynamics, plan, -plan.length) - initial);
    result.reversibility_violation = violation;
    if (result.accepted && violation > kLargestReversibilityViolation) {
      throw ComputationError(
          fmt::format("the trajectory is not reversible: H changes by {:.2g} there and back; "
                      "start a new directory from the last field, with more {} or a tighter {}",
                      violation, setting_name("steps"), setting_name("force-tol")));
    }
  }
  if (!result.accepted || plan.check_reversibility) dynamics.restore_links();
  return result;
}

}  // namespace fugacity
