#include "apps/run_plan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <map>

#include "host/campaign/generation.hpp"
#include "host/parallel/progress.hpp"
#include "host/parallel/threads.hpp"
#include "host/planning/balancing.hpp"
#include "host/planning/forecast.hpp"

namespace fugacity::apps {
namespace {

void add_totals(Output& output, const Forecast& total, double seconds, std::string_view since, const Team& team) {
  output.json["seconds"] = seconds;
  output.json["memory_bytes"] = total.memory_bytes;
  output.json["disk_bytes"] = total.disk_bytes;
  output.text += fmt::format(
      "\nTime    about {}{} on {} x {}\n"
      "Memory  {:.3g} GB per device, at least\nDisk    {:.3g} GB\n",
      duration_text(seconds), since, team.size(), team.local_workers().front().device.describe(),
      total.memory_bytes / 1e9, total.disk_bytes / 1e9);
}

/// Every rank foresees all ensembles, with a thread of its CPU for each.
std::vector<Outlook> outlooks_of(std::span<const EnsembleDirectory> ensembles, Device device) {
  const auto parts = std::min<std::size_t>(device.backend == Backend::cpu ? device.threads : 1, ensembles.size());
  device.threads = 1;
  std::vector<Outlook> outlooks(ensembles.size());
  std::atomic<std::size_t> next = 0;
  on_threads(parts, [&](std::size_t /*part*/) {
    for (std::size_t i = next++; i < ensembles.size(); i = next++) {
      try {
        outlooks[i] = outlook_of(ensembles[i].continued_settings(), freedom_of(ensembles[i]), device);
      } catch (const ComputationError& error) {
        throw ComputationError(
            fmt::format("{} fails on a small lattice: {}", ensembles[i].path.filename().string(), error.what()));
      }
    }
  });
  return outlooks;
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
    ++plans[fmt::format("on {} with K = {} and c_SW = {:.6g}{}: {}", task.plan.extents.to_string(),
                        task.measurement.quark.kappa, task.measurement.quark.csw, quark_phrase(task.measurement.quark),
                        task.describe())];
  }
  Output output;
  output.json["to_measure"] = unfinished;
  output.text = fmt::format("\n{} of {} configuration(s) remain to be measured\n", unfinished, tasks.size());
  for (const auto& [plan, count] : plans) output.text += fmt::format("  {} {}\n", count, plan);
  add_totals(output, total, total.measure_seconds / team.size(), "", team);
  return output;
}

Output run_plan(std::span<const EnsembleDirectory> ensembles, const Team& team_of_chains, const Team& team) {
  const Device& device = team.local_workers().front().device;
  const std::vector<Outlook> outlooks = outlooks_of(ensembles, device);

  std::size_t chains = 0;
  double bytes = 0;
  for (const EnsembleDirectory& ensemble : ensembles) {
    chains += ensemble.settings.chains;
    bytes = std::max(bytes, generation_memory(ensemble.settings));
  }
  const Team chain_team = team_of_chains.with_cpu_workers(chains, bytes);
  const Worker& first = chain_team.local_workers().front();
  const int side_by_side = chain_team.sharing(first, chains);
  Forecaster forecaster(first.device, device, side_by_side);
  std::vector<double> busy_until(chain_team.size());
  Output output;
  Forecast total{.memory_bytes = side_by_side * bytes};
  for (std::size_t i = 0; i < ensembles.size(); ++i) {
    const EnsembleDirectory& ensemble = ensembles[i];
    const Settings& settings = outlooks[i].settings;
    const Forecast forecast = forecaster(outlooks[i]);
    for (int chain = 0; chain < settings.chains; ++chain)
      *std::ranges::min_element(busy_until) += forecast.generate_seconds / settings.chains;
    const TracePlan plan = settings.trace_plan(*settings.lattice);
    const double seconds = forecast.generate_seconds * team.size() /
                               std::clamp<double>(static_cast<double>(chains), team.size(), chain_team.size()) +
                           forecast.measure_seconds;
    output.json["ensembles"].push_back(
        {{"directory", ensemble.path.string()},
         {"lattice", settings.lattice->to_string()},
         {"beta", *settings.beta},
         {"kappa", *settings.kappa},
         {"imaginary_mu", settings.quark_action().imaginary_mu},
         {"kappa_strange", settings.quark_action().kappa_strange},
         {"trajectories", forecast.trajectories},
         {"configurations", settings.planned_configurations()},
         {"solves_per_configuration", plan.solves() * std::ssize(settings.quark_action().measured_flavours())},
         {"seconds", seconds},
         {"memory_bytes", forecast.memory_bytes},
         {"disk_bytes", forecast.disk_bytes}});
    output.text += fmt::format("{}: {} trajectories, {} configurations, about {}\n  {}\n", ensemble.path.string(),
                               forecast.trajectories, settings.planned_configurations(), duration_text(seconds),
                               planned_task(settings).describe());
    if (outlooks[i].pilot_trajectories > 0) output.text += "  That is a typical balance; a pilot will choose it.\n";
    if (settings.target_error) output.text += "  That is the first stage; --target-error may add more.\n";
    total.measure_seconds += forecast.measure_seconds;
    total.memory_bytes = std::max(total.memory_bytes, forecast.memory_bytes);
    total.disk_bytes += forecast.disk_bytes;
  }
  add_totals(output, total, std::ranges::max(busy_until) + total.measure_seconds / team.size(), " from the start",
             team);
  return output;
}

}  // namespace fugacity::apps
