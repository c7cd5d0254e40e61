#include "host/hmc/step_tuning.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numbers>
#include <utility>

#include "host/hmc/error_model.hpp"

namespace fugacity {
namespace {

using Records = std::span<const TrajectoryRecord>;

constexpr double kHasenbuschShift = 0.1;
/// Beyond this Q without a shift, or that one with kSharedShift, kHasenbuschShift does as well and has fewer spikes.
constexpr double kLightestToShare = 0.7;
constexpr double kLightestWithSharedShift = 0.2;
/// From this Q on, the quarks are so light that the shift need not wait for the chain to relax.
constexpr double kLightestQuarks = 1.6;
/// From this Q with one shift on, a second one saves more than it costs.
constexpr double kLightestWithShift = 0.25;
constexpr std::array kShiftsOfLightestQuarks{0.02, 0.15};
/// Beyond this Q h² the motion is unstable. Only small lattices would get there at the usual acceptance.
constexpr double kLargestStableError = 0.02;
constexpr double kGaugeForcesPerQuarkForce = 4.5;
constexpr int kMostGaugeSteps = 4;
/// A shorter thermalisation cannot tell the acceptance well enough to mix two counts of steps.
constexpr int kFewestToMix = 20;

/// With two shifts, Q is too small to warn of longer steps than this. The spikes' rate grows with the volume.
double longest_step_with_two_shifts(const Extents& extents) { return 0.27 * std::pow(16384.0 / extents.volume(), 0.3); }

/// Of every kStepPeriod trajectories, `longer` take one outer step more.
struct Mixture {
  Steps steps;
  int longer = 0;

  [[nodiscard]] Steps with_one_more() const { return {steps.outer + 1, steps.gauge, steps.has_gauge_gradient}; }

  template <class Function>
  [[nodiscard]] double mean(const Function& of_steps) const {
    return std::lerp(of_steps(steps), of_steps(with_one_more()), 1.0 * longer / kStepPeriod);
  }

  [[nodiscard]] Steps for_trajectory(int number) const {
    return number % kStepPeriod * longer % kStepPeriod < longer ? with_one_more() : steps;
  }
};

/// The cost of a trajectory, in gauge forces. The constant is for the two ends of a trajectory.
double cost_of(const HmcSettings& settings, Steps steps) {
  const ForceCounts forces = count_forces(settings, steps);
  // The heavy term of the shared shift needs no matrix of its own, and few iterations.
  constexpr double kSavedByHeavyTerm = 0.6;
  const double saved =
      settings.has_shared_shift() ? kSavedByHeavyTerm * (steps.outer * settings.integrator.outer.forces() + 1) : 0;
  return forces.gauge + forces.smearing + kGaugeForcesPerQuarkForce * (forces.quark - saved + 2);
}

/// The later half of the history, as far as it has the last trajectory's quark action.
Records recent(Records history) {
  std::size_t first = history.size() / 2;
  while (first < history.size() && history[first].tuned_shift != history.back().tuned_shift) ++first;
  return history.subspan(first);
}

/// The width of ΔH at the target acceptance.
double aimed_width(const HmcSettings& settings) {
  return std::sqrt(2 * std::numbers::pi) * (1 - settings.target_acceptance);
}

/// The most steps that are too few for their spikes, or 0. Light quarks have one now and then with any steps, so with a
/// shift one alone says nothing.
int unstable_steps(const HmcSettings& settings, Records records) {
  constexpr double kRareShare = 0.04;
  const int fewest_spikes = records.back().tuned_shift > 0 ? 2 : 1;
  std::map<int, int> spikes;
  for (const TrajectoryRecord& record : records) {
    if (record.delta_h > 2 + 8 * aimed_width(settings)) ++spikes[record.steps];
  }
  int most = 0;
  for (const auto& [steps, count] : spikes) {
    const auto tried = static_cast<double>(std::ranges::count(records, steps, &TrajectoryRecord::steps));
    if (count >= fewest_spikes && count > kRareShare * tried) most = steps;
  }
  return most;
}

/// The fewest outer steps with which a split action is stable.
int stable_steps(const HmcSettings& settings, const Extents& extents, double quark_error) {
  double longest = std::sqrt(kLargestStableError / quark_error);
  if (settings.hasenbusch_shifts.size() > 1) longest = std::min(longest, longest_step_with_two_shifts(extents));
  return static_cast<int>(std::ceil(stiff_length(settings) / longest));
}

/// The fewest and the most outer steps to choose from. Small changes keep one lucky trajectory from leading into
/// instability.
std::pair<int, int> steps_in_reach(const HmcSettings& settings, const Extents& extents, Records records,
                                   double quark_error, bool may_explore) {
  const int last = records.back().steps;
  const int most = last + std::max(1, last / 2);
  // Heavy quarks may go further, since more gauge steps can make up for it.
  constexpr double kHeavyQuarks = 0.2;
  const int part = quark_error < kHeavyQuarks && settings.automatic.gauge_steps ? 3 : 5;
  int fewest = std::max(last - std::max(1, last / part), unstable_steps(settings, records) + 1);
  if (!may_explore) fewest = std::max(fewest, std::ranges::min(records, {}, &TrajectoryRecord::steps).steps);
  if (records.back().tuned_shift > 0) fewest = std::max(fewest, stable_steps(settings, extents, quark_error));
  return {std::min(fewest, most), most};
}

struct RankedPlan {
  Mixture mixture;
  double miss = 0;  ///< How much more often than the aim it rejects, or 0.
  double cost = 0;  ///< Per accepted trajectory.
};

/// The plan with the least cost per accepted trajectory. With a choice of outer steps, only plans that reach the aim
/// compete.
RankedPlan cheapest(const HmcSettings& settings, const ErrorModel& model, std::pair<int, int> outer) {
  const bool has_aim = outer.first < outer.second;
  const double aimed_rejection = 1 - settings.target_acceptance;
  const auto ranked = [&](const Mixture& mixture) -> RankedPlan {
    const double rejection = mixture.mean([&](Steps steps) { return model.rejection(steps); });
    const double cost = mixture.mean([&](Steps steps) { return cost_of(settings, steps); });
    if (!has_aim) return {mixture, 0, cost / std::max(1 - rejection, 0.01)};
    // A plan beyond the aim earns nothing for it, so that the aim is followed.
    return {mixture, std::max(0.0, rejection - aimed_rejection),
            cost / (1 - std::min(0.99, std::max(rejection, aimed_rejection)))};
  };
  const int given = settings.integrator.gauge_steps;
  const bool is_free = settings.automatic.gauge_steps && settings.quark.kappa != 0;
  RankedPlan best = ranked({{outer.second, given}});
  for (int steps = outer.first; steps <= outer.second; ++steps) {
    const bool may_mix = steps < outer.second && settings.thermalize >= kFewestToMix;
    for (int gauge = given; gauge <= (is_free ? kMostGaugeSteps : given); ++gauge) {
      for (int longer = 0; longer < (may_mix ? kStepPeriod : 1); ++longer) {
        for (const bool has_gradient : {false, true}) {
          if (has_gradient && !settings.automatic.gauge_gradient) break;
          const RankedPlan plan = ranked({{steps, gauge, has_gradient}, longer});
          if (std::pair(plan.miss, plan.cost) < std::pair(best.miss, best.cost)) best = plan;
        }
      }
    }
  }
  return best;
}

/// How often ΔH was far too high with steps that seemed enough. More steps would hardly cure that.
std::ptrdiff_t outliers(const HmcSettings& settings, const ErrorModel& model, Records history) {
  constexpr int kSettling = 10;
  const auto is_in_tail = [&](const TrajectoryRecord& record) {
    return record.tuned_shift == history.back().tuned_shift && record.delta_h > 5 * aimed_width(settings) &&
           model.rejection(Steps::of(record)) < 1.5 * (1 - settings.target_acceptance);
  };
  return std::ranges::count_if(history.subspan(kSettling), is_in_tail);
}

/// Whether the model expects the shared shift to lower the cost per accepted trajectory. Without it, light quarks have
/// spikes long before the motion is unstable, and a plan with such long steps does not count.
bool shift_saves(const HmcSettings& settings, const Extents& extents, const ErrorModel& model) {
  constexpr double kLightQuarks = 0.15;
  constexpr double kLargestErrorWithoutSpikes = 0.006;
  const std::pair any{1, 2 * initial_steps(extents, stiff_length(settings), 2) + 1};
  const RankedPlan whole = cheapest(settings, model, any);
  const double step = stiff_length(settings) / whole.mixture.steps.outer;
  if (model.quark_error() > kLightQuarks && model.quark_error() * step * step > kLargestErrorWithoutSpikes) return true;
  HmcSettings split = settings;
  split.hasenbusch_shifts = {kSharedShift};
  const double error_with_shift = std::hypot(0.05, 0.27 * model.quark_error());
  // The question is asked at every trajectory, so a small saving would sooner or later show by chance.
  constexpr double kClearSaving = 0.9;
  return cheapest(split, ErrorModel(split, extents, error_with_shift), any).cost < kClearSaving * whole.cost;
}

/// The Hasenbusch shifts from now on. Q is too large while a chain still relaxes, and a new action needs trajectories
/// for its own tuning.
std::vector<double> wanted_shifts(const HmcSettings& settings, const Extents& extents, const ErrorModel& model,
                                  Records history) {
  constexpr int kEarliest = 20;
  constexpr int kFewestAfter = 10;
  const auto done = static_cast<int>(history.size());
  const std::vector<double>& present = settings.hasenbusch_shifts;
  if (!settings.automatic.hasenbusch || settings.quark.kappa == 0 || !is_omf2(settings.integrator.outer) ||
      done < kEarliest || done > settings.thermalize - kFewestAfter || present.size() > 1) {
    return present;
  }
  std::vector one{kHasenbuschShift};
  const std::vector<double> two(kShiftsOfLightestQuarks.begin(), kShiftsOfLightestQuarks.end());
  if (!present.empty()) {
    if (std::ssize(recent(history)) < kFewestAfter) return present;
    const std::ptrdiff_t tail = outliers(settings, model, history);
    if (settings.has_shared_shift()) return model.quark_error() > kLightestWithSharedShift || tail >= 2 ? one : present;
    return model.quark_error() > kLightestWithShift || tail >= 3 ? two : present;
  }
  // Spikes inflate Q, so one shift comes first if there is time to try it.
  if (model.quark_error() > kLightestQuarks) return done > settings.thermalize - 3 * kFewestAfter ? two : one;
  if (outliers(settings, model, history) >= 2) return one;
  if (done >= 0.4 * settings.thermalize && shift_saves(settings, extents, model))
    return model.quark_error() > kLightestToShare ? one : std::vector{kSharedShift};
  return present;
}

/// The tolerance of the force's solves. The residual adds about 7 √V times the tolerance to the width of ΔH. This keeps
/// that at a seventh of the least that the step itself adds.
double force_tolerance(const SplittingScheme& scheme, double step) {
  const double as_for_omf2 = 2 * step / scheme.forces();
  // Force gradients pay only where the steps of omf2 would be about as many, and have as large an error.
  const int higher_order = scheme.displacements.empty() ? scheme.order - 2 : 0;
  const double wanted = 1.6e-3 * as_for_omf2 * as_for_omf2 * std::pow(step, higher_order);
  // Rough (sloppy-precision) forces are so much cheaper that they are worth twice the noise.
  return std::clamp(wanted, wanted > kRoughForceTolerance / 2 ? kRoughForceTolerance : 1e-6, 1e-4);
}

HmcSettings with_steps(HmcSettings settings, const Extents& extents, Steps steps) {
  settings.steps = steps.outer;
  if (settings.automatic.gauge_steps) settings.integrator.gauge_steps = steps.gauge;
  settings.integrator.gauge = gauge_scheme(settings, steps);
  if (settings.automatic.force_tolerance) {
    // The first of several ratios has little force, so the step of the last one counts.
    const std::size_t ratios = settings.hasenbusch_shifts.size();
    const int finer = ratios > 0 && settings.quark.kappa != 0 ? settings.scales_of_terms()[ratios - 1] : 0;
    const double step = stiff_length(settings) / steps.outer / std::pow(settings.integrator.outer.drifts.size(), finer);
    settings.integrator.force_solver.tolerance = force_tolerance(settings.integrator.outer, step);
  }
  // The quark action is about 6 V, and its error far below that times the tolerance.
  if (settings.automatic.action_tolerance) settings.action_solver.tolerance = std::min(1e-8, 2e-4 / extents.volume());
  return settings;
}

}  // namespace

int initial_steps(const Extents& extents, double length, int order) {
  return static_cast<int>(std::ceil(0.8 * length * std::pow(extents.volume(), 0.5 / order)));
}

HmcSettings recorded_settings(HmcSettings settings, const Extents& extents, const TrajectoryRecord& record) {
  if (settings.automatic.hasenbusch && record.tuned_shift > 0) settings.hasenbusch_shifts = record.tuned_shifts();
  Steps steps = Steps::of(record);
  steps.outer = settings.steps.value_or(steps.outer);
  return with_steps(std::move(settings), extents, steps);
}

HmcSettings tuned_settings(HmcSettings settings, const Extents& extents, Records history) {
  const auto done = static_cast<int>(history.size());
  // The first period after the thermalisation lays down the steps of all later ones.
  const int period = settings.thermalize >= kFewestToMix ? kStepPeriod : 1;
  if (done - period >= settings.thermalize)
    return recorded_settings(std::move(settings), extents, history[done - period]);
  history = history.first(std::min(done, settings.thermalize));
  if (!history.empty())
    settings.hasenbusch_shifts = recorded_settings(settings, extents, history.back()).hasenbusch_shifts;

  const Records records = recent(history);
  const ErrorModel model(settings, extents, records);
  Steps steps;
  if (settings.steps || done == 0) {
    const int outer =
        settings.steps.value_or(initial_steps(extents, stiff_length(settings), settings.integrator.outer.order));
    steps = cheapest(settings, model, {outer, outer}).mixture.steps;
  } else if (const auto shifts = wanted_shifts(settings, extents, model, history);
             shifts != settings.hasenbusch_shifts) {
    const int scales_before = std::ranges::max(settings.scales_of_terms());
    settings.hasenbusch_shifts = shifts;
    // Each further time scale halves the step of the heaviest term.
    steps = {((history.back().steps - 1) >> (std::ranges::max(settings.scales_of_terms()) - scales_before)) + 1, 1};
    if (settings.has_shared_shift()) steps.outer -= steps.outer / 3;
  } else {
    // The last choices are among counts that have been tried, unless there was no time to try any.
    const bool may_explore =
        settings.thermalize < kFewestToMix || done < settings.thermalize - settings.thermalize / 10;
    const auto reach = steps_in_reach(settings, extents, records, model.quark_error(), may_explore);
    steps = cheapest(settings, model, reach).mixture.for_trajectory(done);
  }
  return with_steps(std::move(settings), extents, steps);
}

}  // namespace fugacity
