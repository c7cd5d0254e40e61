#include "host/campaign/forecast.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>

#include "host/campaign/generation.hpp"
#include "host/campaign/measuring.hpp"
#include "host/hmc/step_tuning.hpp"

namespace fugacity {
namespace {

/// Per solve to 1e-6. The paper's ensembles need from 25 to about 150.
constexpr double kTypicalIterations = 30;
/// Of the first guess. The line m_PS/m_V = 0.80 needs from 0.4 to 1.
constexpr double kTunedShareOfSteps = 0.6;
/// What a loose solve costs, in full ones.
constexpr double kLooseShare = 0.45;

template <class Work>
double seconds_for(const Work& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

double seconds_per_iteration(const SolverStatistics& solver) {
  return solver.seconds / static_cast<double>(solver.iterations);
}

}  // namespace

const Forecaster::Timings& Forecaster::timings(const Extents& extents) {
  const auto [entry, is_new] = timings_.try_emplace(extents.to_string());
  Timings& timings = entry->second;
  if (!is_new) return timings;

  // On random links this K takes a similar number of iterations as a real ensemble.
  const QuarkAction quark{0.2, 0};
  const SolverSettings solver{.tolerance = 1e-6};
  const auto engine = make_engine(device_, extents);
  engine->randomize({});
  {
    const auto dynamics = engine->dynamics({.beta = 1}, quark, {});
    dynamics->draw_pseudofermion(0, {}, solver);
    // The energy makes the host wait for the device. The first turn only warms up.
    const auto quark_force = [&](double tolerance) {
      dynamics->move_links(0.01);
      const double solving = dynamics->statistics().seconds;
      const double whole = seconds_for([&] {
        dynamics->kick_by_quark_force(0, 0.01, {.tolerance = tolerance});
        dynamics->kinetic_energy();
      });
      return whole - (dynamics->statistics().seconds - solving);
    };
    for (int turn = 0; turn < 2; ++turn) {
      timings.gauge_force = seconds_for([&] {
        dynamics->move_links(0.01);
        dynamics->kick_by_rough_gauge_force(0.01, solver.tolerance);
        dynamics->kinetic_energy();
      });
      timings.quark_force = quark_force(solver.tolerance);
      timings.rough_quark_force = quark_force(kRoughForceTolerance);
    }
    timings.single_iteration = seconds_per_iteration(dynamics->statistics());
  }
  constexpr int kTypicalBatch = 192;
  const auto quarks = engine->quarks(quark, 1, kTypicalBatch);
  quarks->traces(std::vector<Source>(quarks->batch_size()), 1, solver);
  timings.batched_iteration = seconds_per_iteration(quarks->statistics());
  return timings;
}

double Forecaster::measure_seconds(const TracePlan& plan, std::int64_t trace_solves,
                                   const CorrelatorPlan& correlators) {
  const Timings& time = timings(plan.extents);
  // Mesons are solved to twice as many digits. Fixing the gauge costs about as much as 50 gauge forces.
  const bool is_loose = !plan.tiers.empty() && plan.tiers.front().loose_tolerance > 0;
  const double solves = (is_loose ? kLooseShare : 1) * static_cast<double>(trace_solves) + 2.0 * correlators.solves();
  return solves * kTypicalIterations * time.batched_iteration + (correlators.lines ? 50 * time.gauge_force : 0);
}

Forecast Forecaster::operator()(const FieldTask& task) {
  if (task.is_finished()) return {};
  const CorrelatorPlan missing = task.correlators.missing_from(task.measurement);
  // A result file takes about one block of the file system, and a few with correlators.
  return {.measure_seconds = measure_seconds(task.plan, task.solves_left() - missing.solves(), missing),
          .memory_bytes = measuring_memory(task.plan),
          .disk_bytes = task.correlators.empty() ? 4096.0 : 16384.0};
}

Forecast Forecaster::operator()(const Settings& settings) {
  const HmcSettings hmc = settings.hmc();
  const Extents& extents = *settings.lattice;
  const TracePlan plan = settings.trace_plan(extents);
  const Timings& time = timings(extents);

  const Integrator& integrator = hmc.integrator;
  const auto stages = static_cast<double>(integrator.outer.drifts.size());
  const int first_steps = initial_steps(extents, hmc.length, integrator.outer.order);
  HmcSettings typical = hmc;
  typical.steps = hmc.steps.value_or(static_cast<int>(std::ceil(kTunedShareOfSteps * first_steps)));
  typical = tuned_settings(typical, extents, {});
  const double tolerance = typical.integrator.force_solver.tolerance;
  const double quark_force = (tolerance < kRoughForceTolerance ? time.quark_force : time.rough_quark_force) +
                             2 * kTypicalIterations * std::log10(tolerance) / -6 * time.single_iteration;
  double forces = stages * typical.steps.value_or(first_steps);
  double trajectory = 0;
  for (std::size_t term = 0; term <= hmc.hasenbusch_shifts.size(); ++term) {
    if (term > 0) forces *= stages;
    trajectory += forces * quark_force;
  }
  trajectory +=
      forces * typical.integrator.gauge_steps * static_cast<double>(integrator.gauge.drifts.size()) * time.gauge_force;

  Forecast forecast;
  forecast.trajectories = std::int64_t{settings.chains} * (settings.thermalize + *settings.trajectories);
  const auto configurations = static_cast<double>(settings.planned_configurations());
  forecast.generate_seconds = static_cast<double>(forecast.trajectories) * trajectory;
  forecast.measure_seconds =
      configurations * measure_seconds(plan, plan.solves(), plan_correlators(settings.correlators));
  forecast.memory_bytes = std::max(generation_memory(settings), measuring_memory(plan));
  // Saved fields, and two checkpoints per chain. The measurements are a few kilobytes each.
  const double field_bytes = 1.0 * extents.volume() * GaugeField::kEntriesPerSite * sizeof(std::complex<double>);
  forecast.disk_bytes = (configurations + 2 * settings.chains) * field_bytes;
  return forecast;
}

}  // namespace fugacity
