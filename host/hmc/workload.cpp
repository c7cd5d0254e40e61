#include "host/hmc/workload.hpp"

#include <algorithm>
#include <cmath>

#include "host/hmc/error_model.hpp"
#include "host/hmc/step_tuning.hpp"

namespace fugacity {
namespace {

ForceCounts forces_of(const HmcSettings& tuned) { return count_forces(tuned, Steps::of(tuned)); }

/// -log10 of the tolerance, summed over the solves of a trajectory: two per force, one per action, and one per heat
/// bath of a ratio.
double solved_digits(const HmcSettings& tuned) {
  const auto ratios = static_cast<double>(tuned.hasenbusch_shifts.size());
  return -2 * forces_of(tuned).quark * std::log10(tuned.integrator.force_solver.tolerance) -
         (2 * ratios + 1) * std::log10(tuned.action_solver.tolerance);
}

/// What the later half of a stretch of trajectories with one quark action shows.
struct Stretch {
  ErrorModel model;
  double iterations_per_digit = 0;

  Stretch(const HmcSettings& settings, const Extents& extents, std::span<const TrajectoryRecord> records)
      : model(recorded_settings(settings, extents, records.back()), extents, records.subspan(records.size() / 2)) {
    double digits = 0;
    for (const TrajectoryRecord& record : records.subspan(records.size() / 2)) {
      digits += solved_digits(recorded_settings(settings, extents, record));
      iterations_per_digit += static_cast<double>(record.solver_iterations);
    }
    iterations_per_digit /= digits;
  }
};

}  // namespace

void Workload::add(const Workload& other, double times) {
  trajectories += times * other.trajectories;
  gauge_forces += times * other.gauge_forces;
  rough_quark_forces += times * other.rough_quark_forces;
  precise_quark_forces += times * other.precise_quark_forces;
  solver_iterations += times * other.solver_iterations;
}

double Workload::cost(const Workload& prices) const {
  return trajectories * prices.trajectories + gauge_forces * prices.gauge_forces +
         rough_quark_forces * prices.rough_quark_forces + precise_quark_forces * prices.precise_quark_forces +
         solver_iterations * prices.solver_iterations;
}

ChainWorkload expected_workload(const HmcSettings& settings, const Extents& extents, const Extents& other_extents,
                                std::span<const TrajectoryRecord> other_history) {
  if (const auto& heat_bath = settings.heat_bath) {
    ChainWorkload workload;
    workload.per_trajectory.gauge_forces = heat_bath->gauge_forces();
    workload.thermalization.add(workload.per_trajectory, settings.thermalize);
    return workload;
  }
  const auto unsplit = static_cast<std::size_t>(std::ranges::count(other_history, 0.0, &TrajectoryRecord::tuned_shift));
  const bool has_split = unsplit < other_history.size();
  const Stretch before(settings, other_extents, other_history.first(unsplit));
  const auto with_last_shifts =
      std::ranges::count(other_history, other_history.back().tuned_shift, &TrajectoryRecord::tuned_shift);
  const Stretch after(settings, other_extents, other_history.last(with_last_shifts));

  // The tuning has long settled by then.
  constexpr int kMostModelled = 100;
  HmcSettings modelled = settings;
  modelled.thermalize = std::min(settings.thermalize, kMostModelled);
  modelled.automatic.hasenbusch = has_split;
  ChainWorkload workload;
  for (std::vector<TrajectoryRecord> history; std::ssize(history) < modelled.thermalize + kStepPeriod;) {
    const HmcSettings tuned = tuned_settings(modelled, extents, history);
    const bool is_split = tuned.hasenbusch_shifts != settings.hasenbusch_shifts;
    const Stretch& stretch = is_split ? after : before;
    const Steps steps = Steps::of(tuned);
    steps.record_in(history.emplace_back());
    history.back().delta_h = 2 * std::atanh(std::min(0.99, stretch.model.moved_to(extents).rejection(steps)));
    if (is_split) history.back().set_tuned_shifts(other_history.back().tuned_shifts());

    const ForceCounts forces = forces_of(tuned);
    const double rough = tuned.integrator.force_solver.tolerance >= kRoughForceTolerance ? forces.quark : 0;
    const Workload work{1, forces.gauge + forces.smearing, rough, forces.quark - rough,
                        stretch.iterations_per_digit * solved_digits(tuned)};
    if (std::ssize(history) <= modelled.thermalize) {
      workload.thermalization.add(work, 1);
    } else {
      workload.per_trajectory.add(work, 1.0 / kStepPeriod);
    }
  }
  workload.thermalization.add(workload.per_trajectory, settings.thermalize - modelled.thermalize);
  return workload;
}

}  // namespace fugacity
