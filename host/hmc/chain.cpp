#include "host/hmc/chain.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "cuda/api/queries/link_profiles.hpp"
#include "host/hmc/error_model.hpp"
#include "host/hmc/rational.hpp"
#include "host/hmc/step_tuning.hpp"
#include "host/hmc/trajectory.hpp"
#include "host/model/centre_sector.hpp"
#include "host/support/stopwatch.hpp"

namespace fugacity {
namespace {

constexpr int kWarmUpTrajectories = 10;
/// Far from equilibrium ΔH has a positive part that grows with the volume, and would get every trajectory rejected.
constexpr double kForgivenPerSite = 0.01;
/// A quenched field may have a nearly singular quark matrix. Only an unstable trajectory leads away from it.
constexpr int kEscapeTrajectories = 3;
constexpr double kEscapePerSite = 10;
constexpr int kLeastToRecover = 20;
/// Below this plaquette, light quarks have a nearly singular matrix on most quenched fields.
constexpr double kDisorderedPlaquette = 0.45;

}  // namespace

std::vector<int> HmcSettings::scales_of_terms() const {
  if (!time_scales.empty() || quark.kappa == 0) return time_scales;
  std::vector<int> scales(quark.flavours == kLightFlavours ? hasenbusch_shifts.size() + 1 : 0);
  if (!has_shared_shift()) std::iota(scales.begin(), scales.end(), 0);
  scales.resize(scales.size() + quark.single_flavours().size(), scales.empty() ? 0 : scales.back());
  return scales;
}

Chain::Chain(Engine& engine, HmcSettings settings, ChainState state)
    : engine_(engine), settings_(std::move(settings)), state_(std::move(state)) {
  if (!settings_.heat_bath) use_quark_action(settings_.quark, settings_.hasenbusch_shifts);
}

void Chain::use_quark_action(const QuarkAction& quark, const std::vector<double>& shifts) {
  dynamics_.reset();  // Only one set of work fields needs to fit.
  dynamics_ = engine_.dynamics(settings_.gauge, quark, shifts);
  dynamics_->set_line_speed(settings_.line_speed);
  shifts_in_use_ = shifts;
}

void Chain::warm_up() {
  if (settings_.heat_bath) return;
  use_quark_action({}, {});
  dynamics_->set_line_speed(0);
  TrajectoryPlan plan;
  plan.steps = static_cast<int>(std::ceil(2 * std::sqrt(gauge_stiffness(settings_.gauge))));
  plan.seed = settings_.seed;
  plan.forgiven = std::numeric_limits<double>::infinity();
  for (int n = 1; n <= std::min(kWarmUpTrajectories, settings_.thermalize); ++n) {
    plan.id = state_.id - n;
    run_trajectory(engine_, *dynamics_, plan);
    enter_favoured_sector();
  }
  const bool is_disordered = engine_.observables().plaquette < kDisorderedPlaquette;
  if (is_disordered && settings_.quark.kappa != 0 && settings_.thermalize >= kLeastToRecover) lighten_quarks();
  use_quark_action(settings_.quark, settings_.hasenbusch_shifts);
}

/// Nothing keeps the eigenvalues of a quenched field away from 0. Quarks that get lighter by degrees push them ahead.
void Chain::lighten_quarks() {
  constexpr int kStages = 8;
  constexpr double kStageInKappa = 0.015;
  constexpr double kShift = 0.15;
  TrajectoryPlan plan;
  plan.integrator.force_solver = settings_.integrator.force_solver;
  plan.integrator.force_solver.tolerance = kRoughForceTolerance;
  plan.action_solver = plan.integrator.force_solver;
  plan.action_solver.tolerance = 1e-7;
  plan.steps = initial_steps(engine_.extents(), 1, 2) * 2 / 3 + 1;
  plan.seed = settings_.seed;
  plan.forgiven = kForgivenPerSite * engine_.extents().volume();
  for (int stage = kStages; stage > 0; --stage) {
    QuarkAction heavier = settings_.quark.of(Flavour::light);
    heavier.flavours = kLightFlavours;
    heavier.kappa *= 1 - kStageInKappa * stage;
    use_quark_action(heavier, {kShift});
    dynamics_->set_line_speed(0);
    plan.id = state_.id - kWarmUpTrajectories - stage;
    run_trajectory(engine_, *dynamics_, plan);
  }
}

/// A deconfined field can stay for ever in a sector that the quarks do not favour.
void Chain::enter_favoured_sector() {
  const int sector =
      nearest_third(std::arg(in_favoured_sector(engine_.observables().polyakov, settings_.quark.imaginary_mu)));
  if (sector != 0) engine_.rotate_centre(-sector);
}

void Chain::advance() {
  const Stopwatch watch;
  TrajectoryRecord record = settings_.heat_bath ? heat_bath_update(*settings_.heat_bath) : hmc_update();
  record.gauge = engine_.observables();
  record.seconds = watch.seconds();
  record.line_modes = lowest_line_modes(engine_.extents(), engine_.ask(PolyakovFieldQuery{}));
  state_.history.push_back(record);
}

TrajectoryRecord Chain::heat_bath_update(const HeatBathPlan& plan) {
  for (int sweep = 0; sweep < plan.sweeps; ++sweep) {
    engine_.heat_bath(settings_.gauge, {settings_.seed, state_.id + state_.history.size(), Purpose::heat_bath, sweep},
                      plan.overrelaxations);
  }
  engine_.reunitarize();
  TrajectoryRecord record;
  record.accepted = true;
  return record;
}

TrajectoryRecord Chain::hmc_update() {
  HmcSettings tuned = tuned_settings(settings_, engine_.extents(), state_.history);
  tuned.integrator.scales = tuned.scales_of_terms();
  const bool adds_shift = tuned.hasenbusch_shifts != settings_.hasenbusch_shifts;
  if (tuned.hasenbusch_shifts != shifts_in_use_) use_quark_action(tuned.quark, tuned.hasenbusch_shifts);
  const std::optional<RationalPlan> rational = rational_plan(tuned, engine_.extents(), state_.history);
  if (rational) dynamics_->set_rational(rational->in_action, rational->in_force);
  const std::int64_t iterations_before = dynamics_->statistics().iterations;
  const auto done = static_cast<int>(state_.history.size());
  // The first half of the thermalisation may break detailed balance.
  const bool early = done < (settings_.thermalize + 1) / 2;
  if (early && settings_.quark.kappa != 0) enter_favoured_sector();

  const bool may_escape = done < kEscapeTrajectories && settings_.thermalize >= kLeastToRecover;
  const double forgiven_per_site = may_escape ? kEscapePerSite : kForgivenPerSite;
  const int interval = settings_.reversibility_interval;
  const TrajectoryPlan plan{.integrator = tuned.integrator,
                            .action_solver = tuned.action_solver,
                            .length = settings_.length,
                            .steps = tuned.steps.value_or(1),
                            .seed = settings_.seed,
                            .id = state_.id + done,
                            .forgiven = early ? forgiven_per_site * engine_.extents().volume() : 0,
                            .check_reversibility = interval > 0 && (done + 1) % interval == 0};
  const TrajectoryResult result = run_trajectory(engine_, *dynamics_, plan);
  if (rational && done >= settings_.thermalize) rational->require_range(result.spectrum);
  TrajectoryRecord record;
  record.delta_h = result.delta_h;
  record.accepted = result.accepted;
  record.solver_iterations = dynamics_->statistics().iterations - iterations_before;
  record.reversibility_violation = result.reversibility_violation.value_or(-1);
  Steps::of(tuned).record_in(record);
  if (rational) record.spectrum = result.spectrum;
  if (adds_shift) record.set_tuned_shifts(tuned.hasenbusch_shifts);
  return record;
}

}  // namespace fugacity
