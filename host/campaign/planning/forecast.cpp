#include "host/campaign/planning/forecast.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/campaign/generation.hpp"
#include "host/campaign/measuring.hpp"
#include "host/campaign/planning/cards.hpp"
#include "host/campaign/planning/cpu_prices.hpp"
#include "host/campaign/planning/gpu_model.hpp"
#include "host/campaign/planning/work_left.hpp"
#include "host/io/gauge/gauge_file.hpp"
#include "host/parallel/threads.hpp"
#include "host/support/stopwatch.hpp"

namespace fugacity {
namespace {

/// On random links a solve with these quarks takes about as many iterations as a real ensemble.
constexpr QuarkAction kTimedQuarks{0.18, 0.5};

/// The seconds for each part of a trajectory. The energy makes the host wait for the device.
Workload time_trajectory(Engine& engine, Dynamics& dynamics) {
  constexpr int kForces = 4;
  constexpr double kStep = 0.01;
  const auto apart_from_solves = [&](int repeats, const auto& work) {
    const double solving = dynamics.statistics().seconds;
    const double whole = seconds_for([&] {
      for (int n = 0; n < repeats; ++n) work();
      dynamics.kinetic_energy();
    });
    return (whole - (dynamics.statistics().seconds - solving)) / repeats;
  };
  const auto gauge_force = [&] {
    dynamics.move_links(kStep);
    dynamics.kick_by_rough_gauge_force(kStep, kRoughForceTolerance);
  };
  Workload prices;
  prices.trajectories = apart_from_solves(1, [&] {
    dynamics.remember_links();
    dynamics.draw_momenta({});
    dynamics.draw_pseudofermion(0, {}, {});
    dynamics.gauge_action();
    engine.reunitarize();
    dynamics.gauge_action();
    dynamics.quark_action(0, {.tolerance = 0.1});
    engine.observables();
  });
  prices.gauge_forces = apart_from_solves(kForces, gauge_force);
  const auto quark_force = [&](int repeats, double tolerance) {
    const double both = apart_from_solves(repeats, [&] {
      gauge_force();
      dynamics.kick_by_quark_force(0, kStep, {.tolerance = tolerance});
    });
    return std::max(0.0, both - prices.gauge_forces);
  };
  const SolverStatistics before = dynamics.statistics();
  prices.rough_quark_forces = quark_force(2, kRoughForceTolerance);
  prices.solver_iterations = (dynamics.statistics().seconds - before.seconds) /
                             static_cast<double>(dynamics.statistics().iterations - before.iterations);
  // Its true residuals cost as much again.
  prices.precise_quark_forces = 2 * quark_force(1, kRoughForceTolerance / 2);
  return prices;
}

Workload time_chain(const Device& device, const Extents& extents) {
  const auto engine = make_engine(device, extents);
  engine->randomize({});
  const auto dynamics = engine->dynamics({.beta = 1}, kTimedQuarks, {});
  time_trajectory(*engine, *dynamics);
  // Small lattices take several turns, against the scatter of short times.
  constexpr double kLeastSeconds = 0.5;
  Workload sum;
  int turns = 0;
  for (double seconds = 0; seconds < kLeastSeconds; ++turns)
    seconds += seconds_for([&] { sum.add(time_trajectory(*engine, *dynamics), 1); });
  Workload mean;
  mean.add(sum, 1.0 / turns);
  return mean;
}

/// A result file takes whole blocks of the file system.
double result_bytes(const FieldTask& task) {
  constexpr double kBlock = 4096;
  double bytes = 0;
  for (const auto& [observable, work] : task.work_left()) bytes += work.disk_bytes;
  return kBlock * (1 + std::floor(bytes / kBlock));
}

/// The times of `timed` for the iterations of `counted`. The work beside the iterations is worth `overhead` of them.
SolveCost rescaled(SolveCost timed, SolveCost counted, double overhead) {
  return {counted.iterations, timed.seconds * (counted.iterations + overhead) / (timed.iterations + overhead)};
}

/// Turns the iterations that a CPU has counted into those of a GPU. CG is the same on both.
void count_for_gpu(SolveCosts& solves, SolverMethod method) {
  if (method == SolverMethod::cg) return;
  solves.loose.iterations *= cpu_prices::kGpuIterationsInLooseSolves;
  solves.full.iterations *= cpu_prices::kGpuIterationsInFullSolves;
}

void count_for_gpu(ChainWorkload& chain, SolverMethod method) {
  if (method == SolverMethod::cg) return;
  for (Workload* const work : {&chain.thermalization, &chain.per_trajectory})
    work->solver_iterations *= cpu_prices::kGpuIterationsInHmc;
}

/// Tasks of one kind have solves of the same cost.
std::string kind_of(const FieldTask& task) {
  return fmt::format("{} {}", task.solves_left() > 0, task.measurement.couplings().to_string());
}

/// Reads the task's field, which counts as set-up, and solves a few sources on it if the task has any.
SolveCosts sample_field(const FieldTask& task, const Device& device) {
  const Measurement& wanted = task.measurement;
  std::unique_ptr<Engine> engine;
  const double loading = seconds_for([&] {
    engine = make_engine(device, wanted.extents);
    engine->load(read_gauge_file(wanted.field_file, wanted.extents).field);
  });
  SolveCosts costs = task.solves_left() > 0 ? sample_solves(*engine, wanted.quark, task.plan) : SolveCosts{};
  costs.set_up_seconds += loading;
  return costs;
}

Forecast forecast_of(const FieldTask& task, double seconds) {
  const double bytes = result_bytes(task);
  return {.measure_seconds = seconds,
          .memory_bytes = measuring_memory(task),
          .disk_bytes = bytes,
          .configuration_seconds = seconds,
          .written_bytes = bytes};
}

/// The seconds of the steps of an ensemble.
struct Pace {
  double thermalization;
  double trajectory;
  double saving;  ///< What a chain waits for each field that it saves.
  double configuration;
};

Forecast forecast_of(const Outlook& outlook, const Pace& pace) {
  const Settings& settings = outlook.settings;
  const FieldTask task = planned_task(settings);
  const int trajectories = settings.trajectories.value_or(0);
  const double chains = settings.chains;
  const auto configurations = static_cast<double>(settings.planned_configurations());
  const double field_bytes =
      1.0 * task.measurement.extents.volume() * GaugeField::kEntriesPerSite * sizeof(std::complex<double>);
  const double results = configurations * result_bytes(task);
  // Each chain has two checkpoints. While it deletes its fields, it has those of one round and the last of the one
  // before.
  const double all_kept = (configurations + 2 * chains) * field_bytes + results;
  const double deletable = std::fdim(configurations, chains * (kFieldsPerRound + 1)) * field_bytes;
  return {.trajectories = std::int64_t{settings.chains} * (settings.thermalize + trajectories),
          .generate_seconds = chains * pace.thermalization + configurations * pace.saving +
                              (chains * trajectories + outlook.pilot_trajectories) * pace.trajectory,
          .measure_seconds = configurations * pace.configuration,
          .memory_bytes = std::max(generation_memory(settings), measuring_memory(task)),
          .disk_bytes = all_kept - (settings.delete_fields ? deletable : 0),
          .trajectory_seconds = pace.trajectory,
          .configuration_seconds = pace.configuration,
          .deletable_bytes = settings.delete_fields ? 0 : deletable,
          .written_bytes = 2 * configurations * field_bytes + results};  // A checkpoint goes with each field.
}

}  // namespace

Outlook outlook_of(const Settings& settings, Freedom freedom, const Device& device) {
  return outlook_of(settings, freedom, device, device);
}

Outlook outlook_of(const Settings& settings, Freedom freedom, const Device& device, const Device& runner) {
  const Pilot pilot(settings, device, Pilot::Aim::costs);
  Outlook outlook{settings, pilot.workload(), pilot.solve_costs()};
  if (device.backend == Backend::cpu && runner.backend == Backend::cuda) {
    count_for_gpu(outlook.chain, settings.solver.value());
    count_for_gpu(outlook.solves, settings.solver.value());
  }
  if (!freedom.noise) return outlook;
  outlook.settings = balanced(
      settings, freedom,
      {outlook.chain.per_trajectory, outlook.solves, typical_variances(settings.traces.order), priced_gpu(runner)});
  const Extents extents = settings.lattice.value_or(Extents{});
  outlook.pilot_trajectories = Pilot::size(extents, settings.hmc().gauge.anisotropy) / extents.volume();
  return outlook;
}

const Workload& Forecaster::hmc_prices(const Extents& extents) {
  const auto [entry, is_new] = hmc_prices_.try_emplace(extents.to_string());
  if (!is_new) return entry->second;
  std::vector<Workload> chains(side_by_side_);
  on_threads(chains.size(), [&](std::size_t i) { chains[i] = time_chain(chain_device_, extents); });
  for (const Workload& chain : chains) entry->second.add(chain, 1.0 / side_by_side_);
  return entry->second;
}

double Forecaster::measure_seconds(const SolveCosts& costs, const FieldTask& task) {
  double seconds = costs.set_up_seconds;
  for (const auto& [observable, work] : task.work_left()) {
    seconds += static_cast<double>(work.loose_solves) * costs.loose.seconds +
               static_cast<double>(work.solves - work.loose_solves) * work.solve_length * costs.full.seconds;
    if (work.gauge_forces > 0) seconds += work.gauge_forces * hmc_prices(task.measurement.extents).gauge_forces;
  }
  return seconds;
}

Forecast Forecaster::operator()(const FieldTask& task) {
  if (task.is_finished()) return {};
  const auto [costs, is_new] = solve_costs_.try_emplace(kind_of(task));
  if (is_new) costs->second = sample_field(task, device_);
  return forecast_of(task, measure_seconds(costs->second, task));
}

Forecast Forecaster::operator()(const Outlook& outlook) {
  const Settings& settings = outlook.settings;
  const Extents extents = settings.lattice.value_or(Extents{});
  const FieldTask task = planned_task(settings);
  const TracePlan& plan = task.plan;

  const bool is_loose = !plan.tiers.empty() && plan.tiers.front().loose_tolerance > 0;
  const auto [timed, is_new] =
      solve_costs_.try_emplace(fmt::format("{} {} {}", extents.to_string(), plan.solver.tolerance, is_loose));
  if (is_new) {
    std::unique_ptr<Engine> engine;
    // Drawing the links takes about as long as reading them.
    const double loading = seconds_for([&] {
      engine = make_engine(device_, extents);
      engine->randomize({});
    });
    timed->second = sample_solves(*engine, kTimedQuarks, plan);
    timed->second.set_up_seconds += loading;
  }
  const SolveCosts costs{timed->second.set_up_seconds, rescaled(timed->second.loose, outlook.solves.loose, 0.5),
                         rescaled(timed->second.full, outlook.solves.full, 4)};

  const Workload& prices = hmc_prices(extents);
  // Saving a field takes about twice as long as the two ends of a trajectory.
  return forecast_of(outlook, {.thermalization = outlook.chain.thermalization.cost(prices),
                               .trajectory = outlook.chain.per_trajectory.cost(prices),
                               .saving = 2 * prices.trajectories,
                               .configuration = measure_seconds(costs, task)});
}

double CardForecaster::measure_seconds(const SolveCosts& counts, const FieldTask& task) const {
  const GpuModel model(card_, task.measurement.extents);
  double seconds = 0;
  for (const auto& [observable, work] : task.work_left()) {
    if (observable->topic() == Topic::traces) {
      // The plan is that of one flavour, with all its replicas.
      const double plans = static_cast<double>(work.solves) / static_cast<double>(task.plan.solves());
      seconds += plans * model.measurement(task.plan, counts.of(task.plan, &SolveCost::iterations)).seconds;
    } else {
      seconds += model.full_solves(static_cast<int>(work.solves), work.solve_length * counts.full.iterations).seconds +
                 model.trajectory({.gauge_forces = work.gauge_forces}).seconds;
    }
  }
  return seconds;
}

Forecast CardForecaster::operator()(const FieldTask& task) {
  if (task.is_finished()) return {};
  const auto [counts, is_new] = solve_counts_.try_emplace(kind_of(task));
  if (is_new && task.solves_left() > 0)
    count_for_gpu(counts->second = sample_field(task, cpu_), task.plan.solver.method);
  return forecast_of(task, measure_seconds(counts->second, task));
}

Forecast CardForecaster::operator()(const Outlook& outlook) const {
  const GpuModel model(card_, outlook.settings.lattice.value_or(Extents{}), side_by_side_);
  const auto of_one_chain = [&](const Workload& work) { return side_by_side_ * model.seconds_per_trajectory(work); };
  // Other threads write a GPU's files.
  return forecast_of(outlook, {.thermalization = of_one_chain(outlook.chain.thermalization),
                               .trajectory = of_one_chain(outlook.chain.per_trajectory),
                               .saving = 0,
                               .configuration = measure_seconds(outlook.solves, planned_task(outlook.settings))});
}

}  // namespace fugacity
