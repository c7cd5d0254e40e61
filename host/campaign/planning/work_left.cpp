#include "host/campaign/planning/work_left.hpp"

#include <algorithm>

#include "host/campaign/planning/cpu_prices.hpp"
#include "host/hmc/step_tuning.hpp"

namespace fugacity {

double trajectories_per_measurement(const Settings& settings) {
  double measuring = 0;
  for (const auto& [observable, work] : planned_task(settings).work_left()) {
    measuring += static_cast<double>(work.loose_solves) +
                 cpu_prices::kFullSolve * work.solve_length * static_cast<double>(work.solves - work.loose_solves) +
                 cpu_prices::kGaugeForce * work.gauge_forces;
  }
  if (const auto heat_bath = settings.heat_bath_plan())
    return measuring / (cpu_prices::kGaugeForce * heat_bath->gauge_forces());
  const QuarkAction quark = settings.quark_action();
  const double step =
      quark.kappa == 0 ? cpu_prices::kQuenchedStep : cpu_prices::kStep * (quark.dynamical_flavours() - 1);
  return measuring /
         (step * settings.steps.value_or(initial_steps(settings.lattice.value_or(Extents{}), settings.length, 2)));
}

double measuring_in_trajectory_sites(std::span<const ChainTask> chains) {
  std::map<const EnsembleDirectory*, int> counts;
  for (const ChainTask& chain : chains) ++counts[chain.ensemble];
  double total = 0;
  for (const auto& [ensemble, count] : counts) {
    const Settings& settings = ensemble->settings;
    std::error_code absent;
    const auto stored = std::distance(std::filesystem::directory_iterator(ensemble->measurements(), absent), {});
    const auto left = static_cast<double>(std::max<std::int64_t>(0, settings.planned_configurations() - stored));
    total += left * count / settings.chains * trajectories_per_measurement(settings) *
             settings.lattice.value_or(Extents{}).volume();
  }
  return total;
}

}  // namespace fugacity
