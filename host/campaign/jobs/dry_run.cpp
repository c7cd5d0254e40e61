#include "host/campaign/jobs/dry_run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>

#include "cuda/api/memory_needs.hpp"
#include "host/campaign/measuring.hpp"
#include "host/campaign/planning/balancing.hpp"
#include "host/campaign/planning/cards.hpp"
#include "host/parallel/threads.hpp"

namespace fugacity {

namespace {

/// The part of an engine's memory that its device need not have.
double bytes_on_host(const Device& device, const Extents& extents) {
  return device.backend == Backend::cuda ? host_copies_memory(extents) : 0;
}

/// Makes room in the job for this many engines on each device. `bytes` are those of one, with its part on the host.
void add_engines(int count, double bytes, const Extents& extents, JobForecast& total) {
  const double on_host = bytes_on_host(total.device, extents);
  total.memory_bytes = std::max(total.memory_bytes, count * (bytes - on_host));
  total.host_memory_bytes = std::max(total.host_memory_bytes, count * on_host);
}

void add_measuring(const Forecast& part, const Extents& extents, JobForecast& total) {
  if (part.memory_bytes > 0) add_engines(1, part.memory_bytes, extents, total);
  total.seconds += part.measure_seconds / total.workers;
  total.measure_seconds += part.measure_seconds / total.workers;
  total.disk_bytes += part.disk_bytes;
  total.deletable_bytes += part.deletable_bytes;
  total.written_bytes += part.written_bytes;
}

int chains_of(std::span<const EnsembleDirectory> ensembles) {
  int chains = 0;
  for (const EnsembleDirectory& ensemble : ensembles) chains += ensemble.settings.chains;
  return chains;
}

/// Every rank foresees all ensembles, with a thread of its CPU for each.
std::vector<Outlook> outlooks_of(std::span<const EnsembleDirectory> ensembles, Device device, const Device& runner) {
  const auto parts = std::min<std::size_t>(device.backend == Backend::cpu ? device.threads : 1, ensembles.size());
  device.threads = 1;
  std::vector<Outlook> outlooks(ensembles.size());
  std::atomic<std::size_t> next = 0;
  on_threads(parts, [&](std::size_t /*part*/) {
    for (std::size_t i = next++; i < ensembles.size(); i = next++) {
      try {
        outlooks[i] = outlook_of(ensembles[i].continued_settings(), freedom_of(ensembles[i]), device, runner);
      } catch (const ComputationError& error) {
        throw ComputationError(
            fmt::format("{} fails on a small lattice: {}", ensembles[i].path.filename().string(), error.what()));
      }
    }
  });
  return outlooks;
}

/// Adds the ensembles to the job. Each chain goes to the first of `chain_workers` that is free.
template <class Foresee>
void add_ensembles(std::span<const EnsembleDirectory> ensembles, std::span<const Outlook> outlooks, Foresee foresee,
                   int chain_workers, JobForecast& total) {
  const double busy_workers = std::clamp(chains_of(ensembles), total.workers, chain_workers);
  std::vector<double> busy_until(chain_workers);
  for (std::size_t i = 0; i < ensembles.size(); ++i) {
    Forecast own = foresee(outlooks[i]);
    const Extents extents = outlooks[i].settings.couplings().extents;
    add_measuring(own, extents, total);
    own.memory_bytes -= bytes_on_host(total.device, extents);
    const int count = outlooks[i].settings.chains;
    for (int chain = 0; chain < count; ++chain) *std::ranges::min_element(busy_until) += own.generate_seconds / count;
    total.ensembles.push_back({ensembles[i].path, outlooks[i], own,
                               own.generate_seconds * total.workers / busy_workers + own.measure_seconds});
  }
  total.seconds += std::ranges::max(busy_until);
}

/// An empty forecast for the job's cards. Without a count, there are as many as `gpus` names.
JobForecast for_cards_of(const Job& job) {
  const Cards cards = Cards::parse(job.card.value_or(""), std::max(1, static_cast<int>(job.devices.gpus.size())));
  return {.workers = cards.count, .device = cards.card, .is_model = true};
}

void check_measuring_on(const Device& card, const FieldTask& task) {
  require_engine_memory(card, task.measurement.extents, measuring_memory(task), {}, "measuring");
}

}  // namespace

JobForecast forecast_measuring(std::span<const FieldTask> tasks, const Team& team) {
  JobForecast total{.workers = team.size(), .device = team.local_workers().front().device};
  Forecaster forecaster(total.device);
  for (const FieldTask& task : tasks) add_measuring(forecaster(task), task.measurement.extents, total);
  return total;
}

JobForecast model_measuring(std::span<const FieldTask> tasks, const Job& job, const Device& cpu) {
  JobForecast total = for_cards_of(job);
  for (const FieldTask& task : tasks) check_measuring_on(total.device, task);
  CardForecaster forecaster(total.device.gpu, cpu);
  for (const FieldTask& task : tasks) add_measuring(forecaster(task), task.measurement.extents, total);
  return total;
}

JobForecast forecast_run(std::span<const EnsembleDirectory> ensembles, const Team& team_of_chains, const Team& team) {
  JobForecast total{.workers = team.size(), .device = team.local_workers().front().device};
  const std::vector<Outlook> outlooks = outlooks_of(ensembles, total.device, total.device);
  const LargestChain largest(chain_tasks(ensembles, {}));
  const Team chain_team = team_of_chains.with_cpu_workers(chains_of(ensembles), largest.bytes);
  const Worker& first = chain_team.local_workers().front();
  total.side_by_side = chain_team.sharing(first, chains_of(ensembles));
  add_engines(total.side_by_side, largest.bytes, largest.extents, total);
  add_ensembles(ensembles, outlooks, Forecaster(first.device, total.device, total.side_by_side), chain_team.size(),
                total);
  return total;
}

JobForecast model_run(std::span<const EnsembleDirectory> ensembles, const Job& job, const Device& cpu) {
  JobForecast total = for_cards_of(job);
  const LargestChain largest(chain_tasks(ensembles, {}));
  total.side_by_side = std::clamp(job.chains_per_gpu > 0 ? job.chains_per_gpu : largest.suiting(total.device, 1), 1,
                                  (chains_of(ensembles) - 1) / total.workers + 1);
  largest.require_room(total.device, {.on_device = total.side_by_side}, job.chains_per_gpu);
  add_engines(total.side_by_side, largest.bytes, largest.extents, total);
  for (const EnsembleDirectory& ensemble : ensembles) check_measuring_on(total.device, planned_task(ensemble.settings));
  add_ensembles(ensembles, outlooks_of(ensembles, cpu, total.device),
                CardForecaster(total.device.gpu, cpu, total.side_by_side), total.workers * total.side_by_side, total);
  return total;
}

}  // namespace fugacity
