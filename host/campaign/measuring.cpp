#include "host/campaign/measuring.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "cuda/memory_needs.hpp"
#include "host/campaign/claims.hpp"
#include "host/campaign/progress.hpp"
#include "host/campaign/ranks.hpp"
#include "host/campaign/stop.hpp"
#include "host/installation.hpp"
#include "host/io/atomic_file.hpp"
#include "host/io/gauge_file.hpp"
#include "host/io/measurement_file.hpp"
#include "host/measure/traces.hpp"

namespace fugacity {
namespace {

/// Leaves a configuration unfinished.
struct Stopped {};

double cost(const FieldTask& task) { return static_cast<double>(task.solves_left()) * task.plan.extents.volume(); }

/// The arguments of Quarks::traces, on a field.
struct Solves {
  const GaugeField& field;
  std::span<const Source> sources;
  int order;
  SolverSettings solver;
};

/// Fills `traces`, or returns false if it is asked to stop before the end.
bool evaluate(const FieldTask& task, const Solves& solves, const Device& device, std::span<SourceTraces> traces,
              Progress& progress) {
  const auto& [field, sources, order, solver] = solves;
  if (sources.empty()) return true;
  const auto engine = make_engine(device, field.extents);
  engine->load(field);
  const auto quarks = engine->quarks(task.measurement.quark, order, static_cast<int>(sources.size()));
  for (std::size_t done = 0; done < sources.size(); done += quarks->batch_size()) {
    if (stop_requested()) return false;
    const auto batch = sources.subspan(done, std::min<std::size_t>(quarks->batch_size(), sources.size() - done));
    const std::vector<SourceTraces> results = quarks->traces(batch, order, solver);
    std::copy(results.begin(), results.end(), &traces[done]);
    progress.advance(static_cast<double>(batch.size()) * order * field.extents.volume());
  }
  return true;
}

using FieldEvaluator = std::function<bool(const Solves&, std::span<SourceTraces>)>;

/// The task's measurement with all its replicas, or nothing after a stop.
std::optional<Measurement> complete(const FieldTask& task, const Device& device, const FieldEvaluator& evaluator) {
  Measurement measurement = task.measurement;
  const GaugeFile file = read_gauge_file(measurement.field_file, measurement.extents);
  task.check_field(file.position, file.checksum);
  measurement.field_checksum = file.checksum;
  measurement.gauge = file.observables;
  measurement.c1 = file.c1;
  measurement.program_version = program_version();
  measurement.device = device.name;
  try {
    const auto traces_of = [&](std::span<const Source> sources, int order, const SolverSettings& solver) {
      std::vector<SourceTraces> traces(sources.size());
      if (!evaluator({file.field, sources, order, solver}, traces)) throw Stopped{};
      return traces;
    };
    add_replicas(task.plan, measurement.seed, measurement.noise_id, traces_of, measurement.tiers);
  } catch (const Stopped&) {
    return std::nullopt;
  } catch (const ComputationError& error) {
    throw ComputationError(fmt::format("{}: {}", measurement.field_file, error.what()));
  }
  return measurement;
}

bool measure_alone(const FieldTask& task, const Worker& worker, Progress& progress) {
  const auto result = complete(task, worker.device, [&](const Solves& solves, std::span<SourceTraces> traces) {
    return evaluate(task, solves, worker.device, traces, progress);
  });
  if (result) write_measurement(task.result_file, *result);
  return result.has_value();
}

/// Each worker fills its part of the traces. The rest is zero on its rank, so the sum over ranks is exact.
bool measure_together(const FieldTask& task, const Team& team, Progress& progress) {
  const auto evaluator = [&](const Solves& solves, std::span<SourceTraces> traces) {
    const bool finished = team.on_every_worker([&](const Worker& worker) {
      const std::size_t begin = traces.size() * worker.index / team.size();
      Solves part = solves;
      part.sources = solves.sources.subspan(begin, traces.size() * (worker.index + 1) / team.size() - begin);
      notify(fmt::format("worker {}, {}, takes {} of {} sources of {}", worker.index, worker.device.describe(),
                         part.sources.size(), traces.size(), task.measurement.field_file));
      return evaluate(task, part, worker.device, traces.subspan(begin), progress);
    });
    ranks::sum({reinterpret_cast<double*>(traces.data()), traces.size_bytes() / sizeof(double)});
    return finished;
  };
  const auto result = complete(task, team.local_workers().front().device, evaluator);
  if (result && ranks::rank() == 0) write_measurement(task.result_file, *result);
  return result.has_value();
}

}  // namespace

double measuring_memory(const TracePlan& plan) {
  return engine_memory(plan.extents) + quarks_memory(plan.extents, plan.order, 1);
}

void check_measuring(const TracePlan& plan, const Team& team) {
  for (const Worker& worker : team.local_workers()) {
    require_memory(worker.device, plan.extents, measuring_memory(plan), "measuring");
  }
}

bool measure(std::span<const FieldTask> tasks, const Team& team) {
  std::vector<const FieldTask*> unfinished;
  std::string work;
  for (const FieldTask& task : tasks) {
    if (task.solves_left() == 0) continue;
    unfinished.push_back(&task);
    const Measurement& wanted = task.measurement;
    work += fmt::format("{} {} {} {} {};", wanted.noise_id, wanted.seed, wanted.quark.kappa, task.plan.describe(),
                        task.solves_left());
  }
  // Rank 0 claims for all. Nothing is written until all have seen the same state of the files.
  std::map<std::filesystem::path, Claims> claims;
  for (std::size_t item = 0; ranks::rank() == 0 && item < unfinished.size(); ++item) {
    const std::filesystem::path& file = unfinished[item]->result_file;
    if (!claims.contains(file.parent_path())) ensure_writable_directory(file.parent_path());
    claims.try_emplace(file.parent_path(), file.parent_path()).first->second.claim(file.filename());
  }
  ranks::require_same(work);
  if (unfinished.empty()) return true;
  if (ranks::rank() == 0) {
    notify(
        fmt::format("Measuring {} configuration(s): {} each", unfinished.size(), unfinished.front()->plan.describe()));
  }

  // Whole configurations go to single workers while there are enough for all. They share each of the rest.
  const std::size_t whole = unfinished.size() - unfinished.size() % team.size();
  const double local_share = static_cast<double>(team.local_workers().size()) / team.size();
  double local_work = 0;
  for (std::size_t item = 0; item < unfinished.size(); ++item) {
    local_work += cost(*unfinished[item]) * (item >= whole ? local_share : team.is_local(item) ? 1 : 0);
  }
  Progress progress("measure", local_work);
  bool finished = team.share_out(whole, [&](const Worker& worker, std::size_t item) {
    if (team.size() > 1) {
      notify(fmt::format("worker {}, {}, takes {}", worker.index, worker.device.describe(),
                         unfinished[item]->measurement.field_file));
    }
    return measure_alone(*unfinished[item], worker, progress);
  });
  for (std::size_t item = whole; finished && item < unfinished.size(); ++item) {
    finished = measure_together(*unfinished[item], team, progress);
  }
  ranks::barrier();  // Rank 0 has written its files.
  return finished;
}

}  // namespace fugacity
