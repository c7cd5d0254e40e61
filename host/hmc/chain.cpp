#include "host/hmc/chain.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <limits>
#include <numbers>

#include "host/hmc/step_tuning.hpp"
#include "host/hmc/trajectory.hpp"

namespace fugacity {
namespace {

constexpr int kWarmUpTrajectories = 10;
/// Far from equilibrium ΔH has a positive part that grows with the volume, and would get every trajectory rejected.
constexpr double kForgivenPerSite = 0.01;

}  // namespace

Chain::Chain(Engine& engine, HmcSettings settings, ChainState state)
    : engine_(engine),
      settings_(std::move(settings)),
      state_(std::move(state)),
      dynamics_(engine.dynamics(settings_.gauge, settings_.quark, settings_.hasenbusch_shifts)) {}

void Chain::warm_up() {
  dynamics_.reset();  // Only one set of work fields needs to fit.
  dynamics_ = engine_.dynamics(settings_.gauge, {}, {});
  TrajectoryPlan plan;
  plan.steps = static_cast<int>(std::ceil(2 * std::sqrt(settings_.gauge.beta * settings_.gauge.c0())));
  plan.seed = settings_.seed;
  plan.forgiven = std::numeric_limits<double>::infinity();
  for (int n = 1; n <= std::min(kWarmUpTrajectories, settings_.thermalize); ++n) {
    plan.id = state_.id - n;
    run_trajectory(engine_, *dynamics_, plan);
    enter_real_sector();
  }
  dynamics_.reset();
  dynamics_ = engine_.dynamics(settings_.gauge, settings_.quark, settings_.hasenbusch_shifts);
}

/// Quarks favour a real, positive Polyakov loop, but a deconfined field can stay in another sector for ever.
void Chain::enter_real_sector() {
  const auto sector = static_cast<int>(std::lround(std::arg(engine_.observables().polyakov) * 1.5 / std::numbers::pi));
  if (sector != 0) engine_.rotate_centre(-sector);
}

int Chain::next_steps() const {
  if (settings_.steps) return *settings_.steps;
  const int order = settings_.integrator.outer.order;
  const auto& history = state_.history;
  if (history.empty()) return initial_steps(engine_.extents(), settings_.length, order);
  if (std::ssize(history) > settings_.thermalize) return history.back().steps;
  return tuned_steps(history, order, settings_.target_acceptance);
}

void Chain::advance() {
  const auto start = std::chrono::steady_clock::now();
  const std::int64_t iterations_before = dynamics_->statistics().iterations;
  const auto done = static_cast<int>(state_.history.size());
  // The first half of the thermalisation may break detailed balance.
  const bool early = done < (settings_.thermalize + 1) / 2;
  if (early && settings_.quark.kappa != 0) enter_real_sector();

  const int interval = settings_.reversibility_interval;
  const TrajectoryPlan plan{.integrator = settings_.integrator,
                            .action_solver = settings_.action_solver,
                            .length = settings_.length,
                            .steps = next_steps(),
                            .seed = settings_.seed,
                            .id = state_.id + done,
                            .forgiven = early ? kForgivenPerSite * engine_.extents().volume() : 0,
                            .check_reversibility = interval > 0 && (done + 1) % interval == 0};
  const TrajectoryResult result = run_trajectory(engine_, *dynamics_, plan);
  state_.history.push_back({.steps = plan.steps,
                            .delta_h = result.delta_h,
                            .accepted = result.accepted,
                            .gauge = engine_.observables(),
                            .solver_iterations = dynamics_->statistics().iterations - iterations_before,
                            .seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count(),
                            .reversibility_violation = result.reversibility_violation.value_or(-1)});
}

}  // namespace fugacity
