#include "host/campaign/jobs/dry_run.hpp"

#include <fmt/format.h>

#include <atomic>

#include "host/campaign/planning/balancing.hpp"
#include "host/parallel/threads.hpp"

namespace fugacity {

namespace {

void add_measuring(const Forecast& part, JobForecast& total) {
  total.seconds += part.measure_seconds / total.workers;
  total.memory_bytes = std::max(total.memory_bytes, part.memory_bytes);
  total.disk_bytes += part.disk_bytes;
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

JobForecast forecast_measuring(std::span<const FieldTask> tasks, const Team& team) {
  JobForecast total{.workers = team.size(), .device = team.local_workers().front().device};
  Forecaster forecaster(total.device);
  for (const FieldTask& task : tasks) {
    if (!task.is_finished()) add_measuring(forecaster(task), total);
  }
  return total;
}

JobForecast forecast_run(std::span<const EnsembleDirectory> ensembles, const Team& team_of_chains, const Team& team) {
  JobForecast total{.workers = team.size(), .device = team.local_workers().front().device};
  const std::vector<Outlook> outlooks = outlooks_of(ensembles, total.device);
  std::size_t chains = 0;
  for (const EnsembleDirectory& ensemble : ensembles) {
    chains += ensemble.settings.chains;
    total.memory_bytes = std::max(total.memory_bytes, generation_memory(ensemble.settings));
  }
  const Team chain_team = team_of_chains.with_cpu_workers(chains, total.memory_bytes);
  const Worker& first = chain_team.local_workers().front();
  const int side_by_side = chain_team.sharing(first, chains);
  total.memory_bytes *= side_by_side;
  const double busy_workers = std::clamp<double>(static_cast<double>(chains), team.size(), chain_team.size());
  Forecaster forecaster(first.device, total.device, side_by_side);
  std::vector<double> busy_until(chain_team.size());
  for (std::size_t i = 0; i < ensembles.size(); ++i) {
    const Forecast own = forecaster(outlooks[i]);
    const int count = outlooks[i].settings.chains;
    for (int chain = 0; chain < count; ++chain) *std::ranges::min_element(busy_until) += own.generate_seconds / count;
    total.ensembles.push_back(
        {ensembles[i].path, outlooks[i], own, own.generate_seconds * team.size() / busy_workers + own.measure_seconds});
    add_measuring(own, total);
  }
  total.seconds += std::ranges::max(busy_until);
  return total;
}

}  // namespace fugacity
