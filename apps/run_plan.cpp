#include "apps/run_plan.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/campaign/forecast.hpp"
#include "host/campaign/progress.hpp"

namespace fugacity::apps {

Output run_plan(std::span<const EnsembleDirectory> ensembles, const Team& team) {
  const Device& device = team.local_workers().front().device;
  Forecaster forecaster(device);
  Output output;
  Forecast total;
  int chains = 0;
  for (const EnsembleDirectory& ensemble : ensembles) {
    const Settings& settings = ensemble.settings;
    const Forecast forecast = forecaster(settings);
    const TracePlan plan = settings.trace_plan(*settings.lattice);
    const double seconds = forecast.generate_seconds + forecast.measure_seconds;
    output.json["ensembles"].push_back({{"directory", ensemble.path.string()},
                                        {"lattice", settings.lattice->to_string()},
                                        {"beta", *settings.beta},
                                        {"kappa", *settings.kappa},
                                        {"trajectories", forecast.trajectories},
                                        {"configurations", settings.planned_configurations()},
                                        {"solves_per_configuration", plan.solves()},
                                        {"seconds", seconds},
                                        {"memory_bytes", forecast.memory_bytes},
                                        {"disk_bytes", forecast.disk_bytes}});
    output.text += fmt::format("{}: {} trajectories, {} configurations, about {}\n  {}\n", ensemble.path.string(),
                               forecast.trajectories, settings.planned_configurations(), duration_text(seconds),
                               plan.describe() + plan_correlators(settings.correlators).describe());
    chains += settings.chains;
    total.generate_seconds += forecast.generate_seconds;
    total.measure_seconds += forecast.measure_seconds;
    total.memory_bytes = std::max(total.memory_bytes, forecast.memory_bytes);
    total.disk_bytes += forecast.disk_bytes;
  }
  const double seconds = total.generate_seconds / std::min(chains, team.size()) + total.measure_seconds / team.size();
  output.json["seconds"] = seconds;
  output.json["memory_bytes"] = total.memory_bytes;
  output.json["disk_bytes"] = total.disk_bytes;
  output.text += fmt::format(
      "\nTime    about {} from the start on {} x {}; light quarks can take three times as long\n"
      "Memory  {:.3g} GB per device, at least\nDisk    {:.3g} GB\n",
      duration_text(seconds), team.size(), device.describe(), total.memory_bytes / 1e9, total.disk_bytes / 1e9);
  return output;
}

}  // namespace fugacity::apps
