#include "host/campaign/planning/pilot.hpp"

#include <algorithm>

#include "host/io/hash.hpp"
#include "host/noise/replicas.hpp"
#include "host/parallel/stop.hpp"
#include "host/support/stopwatch.hpp"

namespace fugacity {
namespace {

/// The least that lets the tuning split the quark action, and a little more.
constexpr int kPilotThermalization = 34;

/// Beyond eight slices, costs and variances per site hardly change. An anisotropy needs more slices for the same
/// length.
Extents pilot_extents(const Extents& extents, std::optional<double> anisotropy, Pilot::Aim aim) {
  const int stretch = static_cast<int>(std::clamp(anisotropy.value_or(1), 1.0, 3.0));
  const int time = std::min(extents[kTime], 8 * stretch);
  const int length = time / (2 * stretch) * 2;
  const int space = aim == Pilot::Aim::costs ? std::max(6, length) : std::max(8, length + 2);
  return {std::min(extents[0], space), std::min(extents[1], space), std::min(extents[2], space), time};
}

HmcSettings pilot_hmc(const Settings& settings) {
  HmcSettings hmc = settings.hmc();
  hmc.thermalize = kPilotThermalization;
  hmc.reversibility_interval = 0;
  return hmc;
}

}  // namespace

double SolveCosts::of(const TracePlan& plan, double SolveCost::*unit) const {
  double total = 0;
  for (const SolvePass& pass : plan.passes())
    total += static_cast<double>(pass.solves()) * (pass.solver.is_loose ? loose : full).*unit;
  return total;
}

SolveCosts sample_solves(Engine& engine, const QuarkAction& action, const TracePlan& plan) {
  constexpr int kFewestSampled = 4;
  const int order = std::clamp(plan.order, 1, 2);
  std::unique_ptr<Quarks> quarks;
  SolveCosts costs;
  costs.set_up_seconds = seconds_for(
      [&] { quarks = engine.quarks(action, std::max(1, plan.order), std::max(kColourSpin, plan.widest_pass())); });

  const TierPlan tier = plan.tiers.empty() ? TierPlan{Dilution("time"), Terms::all, 1} : plan.tiers.front();
  std::vector<Source> sources = tier.dilution.sources(engine.extents(), {});
  sources.resize(std::max(kFewestSampled, quarks->batch_size()), sources.front());
  const auto sample = [&](const SolverSettings& solver) {
    quarks->traces({sources.data(), 1}, 1, solver);  // Finds the polynomials, and warms up.
    const SolverStatistics before = quarks->statistics();
    const double seconds = seconds_for([&] { quarks->traces(sources, order, solver); });
    const auto solves = static_cast<double>(sources.size()) * order;
    return SolveCost{static_cast<double>(quarks->statistics().iterations - before.iterations) / solves,
                     seconds / solves};
  };
  costs.full = sample(plan.solver);
  costs.loose = tier.loose_tolerance > 0 ? sample(tier.first_pass(plan.solver)) : costs.full;
  costs.set_up_seconds += quarks->statistics().preparation_seconds;
  return costs;
}

Pilot::Pilot(const Settings& settings, const Device& device, Aim aim)
    : settings_(settings),
      extents_(pilot_extents(settings.lattice.value_or(Extents{}), settings.hmc().gauge.anisotropy, aim)),
      hmc_(pilot_hmc(settings)),
      engine_(make_engine(device, extents_)),
      chain_(*engine_, hmc_, {stable_hash("pilot"), {}}) {
  chain_.warm_up();
  for (int n = 0; n < kPilotThermalization && (n == 0 || !stop_requested()); ++n) chain_.advance();
}

double Pilot::size(const Extents& extents, std::optional<double> anisotropy) {
  return 1.0 * pilot_extents(extents, anisotropy, Aim::variances).volume() *
         (kPilotThermalization + kSpacing * kConfigurations);
}

std::vector<Measurement> Pilot::measure(const TraceRequest& request) {
  Settings wanted = settings_;
  wanted.traces = request;
  const TracePlan plan = wanted.trace_plan(extents_);
  std::vector<Measurement> measurements;
  while (std::ssize(measurements) < kConfigurations && !stop_requested()) {
    for (int n = 0; n < kSpacing; ++n) chain_.advance();
    Measurement& measurement = measurements.emplace_back();
    measurement.extents = extents_;
    measurement.quark = hmc_.quark;
    measurement.gauge = chain_.state().history.back().gauge;
    measurement.order = plan.order;
    measurement.tiers = empty_tiers(plan);
    const auto quarks = engine_->quarks(hmc_.quark, plan.order, plan.widest_pass());
    add_replicas(plan, hmc_.seed, chain_.state().id + measurements.size(),
                 std::bind_front(&Quarks::traces, quarks.get()), measurement.tiers);
  }
  return measurements;
}

ChainWorkload Pilot::workload() const {
  return expected_workload(settings_.hmc(), settings_.lattice.value_or(extents_), extents_, chain_.state().history);
}

SolveCosts Pilot::solve_costs() const { return sample_solves(*engine_, hmc_.quark, settings_.trace_plan(extents_)); }

std::span<const TrajectoryRecord> Pilot::history() const {
  const std::span all = chain_.state().history;
  return all.subspan(std::min<std::size_t>(all.size(), kPilotThermalization));
}

}  // namespace fugacity
