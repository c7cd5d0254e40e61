#include "host/campaign/measuring.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "cuda/api/memory_needs.hpp"
#include "host/chains/same_links.hpp"
#include "host/io/atomic_file.hpp"
#include "host/io/gauge/gauge_file.hpp"
#include "host/io/hdf5/measurement_file.hpp"
#include "host/noise/replicas.hpp"
#include "host/parallel/claims.hpp"
#include "host/parallel/file_traffic.hpp"
#include "host/parallel/progress.hpp"
#include "host/parallel/ranks.hpp"
#include "host/parallel/stop.hpp"
#include "host/support/installation.hpp"

namespace fugacity {
namespace {

/// Leaves a configuration unfinished.
struct Stopped {};

/// In solves times sites. Fixing the gauge counts as a few dozen solves.
double line_cost(const FieldTask& task) {
  return task.correlators.missing_from(task.measurement).lines ? 50.0 * task.plan.extents.volume() : 0;
}
double cost(const FieldTask& task) {
  return static_cast<double>(task.solves_left()) * task.plan.extents.volume() + line_cost(task);
}

/// The arguments of Quarks::traces.
struct Solves {
  std::span<const Source> sources;
  int order;
  SolverSettings solver;
};

/// What a worker keeps from one configuration to the next. A GPU's engine keeps its buffers too.
struct Station {
  Device device;
  FileWriter writer{device};
  std::unique_ptr<Engine> engine{};

  Engine& load(const GaugeField& field) {
    if (engine && engine->extents() != field.extents) engine.reset();
    if (!engine) engine = make_engine(device, field.extents);
    engine->load(field);
    return *engine;
  }
};
using Stations = std::map<int, Station>;  ///< By the worker's index.

/// One worker's quark matrix, which serves all that is measured on a field.
class LoadedField {
 public:
  LoadedField(const FieldTask& task, const GaugeField& field, Station& station, int workers)
      : task_(task), workers_(workers), engine_(station.load(field)), writer_(station.writer) {}

  /// Fills `traces`, or returns false if it is asked to stop before the end.
  bool evaluate(const Solves& solves, std::span<SourceTraces> traces, Progress& progress) {
    const auto& [sources, order, solver] = solves;
    for (std::size_t done = 0; done < sources.size(); done += quarks().batch_size()) {
      if (stop_requested()) return false;
      const auto batch = sources.subspan(done, std::min<std::size_t>(quarks().batch_size(), sources.size() - done));
      const std::vector<SourceTraces> results = quarks().traces(batch, order, solver);
      std::copy(results.begin(), results.end(), &traces[done]);
      progress.advance(static_cast<double>(batch.size()) * order * task_.plan.extents.volume());
    }
    return true;
  }

  void add_correlators(Measurement& measurement, Progress& progress) {
    const CorrelatorPlan missing = task_.correlators.missing_from(measurement);
    if (missing.lines) measurement.lines = engine_.line_correlators(*missing.lines);
    if (missing.meson_sources > 0) {
      SolverSettings solver = task_.plan.solver;
      solver.tolerance = kMesonTolerance;
      measurement.mesons = quarks().mesons(missing.meson_axis, missing.source_sites(measurement), solver);
    }
    progress.advance(line_cost(task_) + 1.0 * missing.solves() * task_.plan.extents.volume());
  }

  void write(Measurement measurement) {
    writer_.start([&task = task_, measurement = std::move(measurement)] {
      if (task.replaces_result) {
        notify(fmt::format("warning: {} was replaced, so its old measurement is set aside", measurement.field_file));
        set_aside_measurement(task.result_file);
      }
      write_measurement(task.result_file, measurement);
    });
  }

 private:
  Quarks& quarks() {
    if (!quarks_) {
      const int widest = std::max((task_.plan.widest_pass() - 1) / workers_ + 1, task_.correlators.solves());
      quarks_ = engine_.quarks(task_.measurement.quark, std::max(1, task_.plan.order), widest);
    }
    return *quarks_;
  }

  const FieldTask& task_;
  int workers_;
  Engine& engine_;
  FileWriter& writer_;
  std::unique_ptr<Quarks> quarks_;
};

/// The task's measurement, with what its gauge file tells.
Measurement begin_measurement(const FieldTask& task, const GaugeFile& file, const Device& device) {
  if (!same_invariants(task.measurement.extents, file.observables, task.measurement.gauge)) {
    task.check_field(file.position, file.checksum);
  }
  Measurement measurement = task.measurement;
  measurement.field_checksum = file.checksum;
  measurement.gauge = file.observables;
  if (file.c1) measurement.c1 = file.c1;
  measurement.program_version = program_version();
  measurement.device = device.name;
  return measurement;
}

using FieldEvaluator = std::function<bool(const Solves&, std::span<SourceTraces>)>;

/// Adds all that is missing, and writes the result unless `writer` is null. Returns false after a stop.
bool complete(const FieldTask& task, Measurement measurement, const FieldEvaluator& evaluator, LoadedField* writer,
              Progress& progress) {
  try {
    // Correlators come first, so that a gauge that does not converge wastes no traces.
    if (writer != nullptr) writer->add_correlators(measurement, progress);
    const auto traces_of = [&](std::span<const Source> sources, int order, const SolverSettings& solver) {
      std::vector<SourceTraces> traces(sources.size());
      if (!evaluator({sources, order, solver}, traces)) throw Stopped{};
      return traces;
    };
    add_replicas(task.plan, measurement.seed, measurement.noise_id, traces_of, measurement.tiers);
  } catch (const Stopped&) {
    return false;
  } catch (const ComputationError& error) {
    throw ComputationError(fmt::format("{}: {}", measurement.field_file, error.what()));
  }
  if (writer != nullptr) writer->write(std::move(measurement));
  return true;
}

bool measure_alone(const FieldTask& task, ReadAhead::File file, Station& station, Progress& progress) {
  LoadedField loaded(task, file->field, station, 1);
  Measurement measurement = begin_measurement(task, *file, station.device);
  file.reset();
  const auto evaluator = [&](const Solves& solves, std::span<SourceTraces> traces) {
    return loaded.evaluate(solves, traces, progress);
  };
  return complete(task, std::move(measurement), evaluator, &loaded, progress);
}

/// Each worker fills its part of the traces. The rest is zero on its rank, so the sum over ranks is exact.
bool measure_together(const FieldTask& task, const GaugeFile& file, const Team& team, Stations& stations,
                      Progress& progress) {
  std::map<int, LoadedField> loaded;
  for (const Worker& worker : team.local_workers()) {
    loaded.try_emplace(worker.index, task, file.field, stations.at(worker.index), team.size());
  }
  const auto evaluator = [&](const Solves& solves, std::span<SourceTraces> traces) {
    const bool finished = team.on_every_worker([&](const Worker& worker) {
      const std::size_t begin = traces.size() * worker.index / team.size();
      Solves part = solves;
      part.sources = solves.sources.subspan(begin, traces.size() * (worker.index + 1) / team.size() - begin);
      notify(fmt::format("worker {}, {}, takes {} of {} sources of {}", worker.index, worker.device.describe(),
                         part.sources.size(), traces.size(), task.measurement.field_file));
      return loaded.at(worker.index).evaluate(part, traces.subspan(begin), progress);
    });
    ranks::sum({reinterpret_cast<double*>(traces.data()), traces.size_bytes() / sizeof(double)});
    return finished;
  };
  return complete(task, begin_measurement(task, file, team.local_workers().front().device), evaluator,
                  ranks::rank() == 0 ? &loaded.begin()->second : nullptr, progress);
}

}  // namespace

double measuring_memory(const TracePlan& plan) {
  return engine_memory(plan.extents) + quarks_memory(plan.extents, std::max(1, plan.order), 1);
}

void check_measuring(const TracePlan& plan, const Team& team) {
  for (const Worker& worker : team.local_workers()) {
    const int ranks = team.sharing(worker);
    require_memory(worker.device, plan.extents, ranks * measuring_memory(plan),
                   ranks > 1 ? fmt::format("measuring by {} ranks at once", ranks) : "measuring");
  }
}

bool measure(std::span<const FieldTask> tasks, const Team& team) {
  std::vector<const FieldTask*> unfinished;
  std::string work;
  for (const FieldTask& task : tasks) {
    if (task.is_finished()) continue;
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
    const FieldTask& first = *unfinished.front();
    notify(fmt::format("Measuring {} configuration(s): {}{} each", unfinished.size(), first.plan.describe(),
                       first.correlators.describe()));
  }

  // Whole configurations go to single workers while there are enough for all. They share each of the rest.
  const std::size_t whole = unfinished.size() - unfinished.size() % team.size();
  const double local_share = static_cast<double>(team.local_workers().size()) / team.size();
  double local_work = 0;
  std::deque<std::size_t> local_items;
  for (std::size_t item = 0; item < unfinished.size(); ++item) {
    if (item < whole && !team.is_local(item)) continue;
    local_items.push_back(item);
    local_work += cost(*unfinished[item]) * (item < whole ? 1 : local_share);
  }
  ReadAhead files(std::move(local_items), [&](std::size_t item) {
    const FieldTask& task = *unfinished[item];
    if (task.file) return task.file;
    return std::make_shared<const GaugeFile>(read_gauge_file(task.measurement.field_file, task.measurement.extents));
  });
  Stations stations;
  const double host_bytes = free_memory(Device{});
  // Reading and verifying a field can take a few times as long as a GPU takes to measure it.
  constexpr std::size_t kReadersPerGpu = 3;
  std::size_t readers = 0;
  for (const auto& [device, index] : team.local_workers()) {
    stations.emplace(index, Station{device});
    if (device.backend == Backend::cuda) readers += kReadersPerGpu;
  }
  for (const FieldTask* const task : unfinished)
    readers = std::min(readers, readers_that_fit(task->plan.extents, host_bytes));
  Progress progress("measure", local_work);
  bool finished = team.share_out(whole, [&](const Worker& worker, std::size_t item) {
    if (team.size() > 1) {
      notify(fmt::format("worker {}, {}, takes {}", worker.index, worker.device.describe(),
                         unfinished[item]->measurement.field_file));
    }
    return measure_alone(*unfinished[item], files.take(item, readers), stations.at(worker.index), progress);
  });
  for (std::size_t item = whole; finished && item < unfinished.size(); ++item) {
    finished = measure_together(*unfinished[item], *files.take(item, readers), team, stations, progress);
  }
  for (auto& [index, station] : stations) station.writer.finish();
  ranks::barrier();  // Rank 0 has written its files.
  return finished;
}

}  // namespace fugacity
