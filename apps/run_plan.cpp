#include "apps/run_plan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "host/campaign/forecast.hpp"
#include "host/campaign/progress.hpp"

namespace fugacity::apps {
namespace {

void add_totals(Output& output, const Forecast& total, double seconds, std::string_view since, const Team& team) {
  output.json["seconds"] = seconds;
  output.json["memory_bytes"] = total.memory_bytes;
  output.json["disk_bytes"] = total.disk_bytes;
  output.text += fmt::format(
      "\nTime    about {}{} on {} x {}; light quarks can take three times as long\n"
      "Memory  {:.3g} GB per device, at least\nDisk    {:.3g} GB\n",
      duration_text(seconds), since, team.size(), team.local_workers().front().device.describe(),
      total.memory_bytes / 1e9, total.disk_bytes / 1e9);
}

}  // namespace

Output measure_plan(std::span<const FieldTask> tasks, const Team& team) {
  Forecaster forecaster(team.local_workers().front().device);
  Forecast total;
  std::map<std::string, int> plans;
  int unfinished = 0;
  for (const FieldTask& task : tasks) {
    if (task.is_finished()) continue;
    const Forecast forecast = forecaster(task);
    total.measure_seconds += forecast.measure_seconds;
    total.memory_bytes = std::max(total.memory_bytes, forecast.memory_bytes);
    total.disk_bytes += forecast.disk_bytes;
    ++unfinished;
    ++plans[fmt::format("on {} with K = {} and c_SW = {:.6g}: {}{}", task.plan.extents.to_string(),
                        task.measurement.quark.kappa, task.measurement.quark.csw, task.plan.describe(),
                        task.correlators.describe())];
  }
  Output output;
  output.json["to_measure"] = unfinished;
  output.text = fmt::format("\n{} of {} configuration(s) remain to be measured\n", unfinished, tasks.size());
  for (const auto& [plan, count] : plans) output.text += fmt::format("  {} {}\n", count, plan);
  add_totals(output, total, total.measure_seconds / team.size(), "", team);
  return output;
}

Output run_plan(std::span<const EnsembleDirectory> ensembles, const Team& team) {
  Forecaster forecaster(team.local_workers().front().device);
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
  add_totals(output, total,
             total.generate_seconds / std::min(chains, team.size()) + total.measure_seconds / team.size(),
             " from the start", team);
  return output;
}

}  // namespace fugacity::apps
