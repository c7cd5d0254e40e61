// The devices that hold one field, as an observable's measuring sees them.
#pragma once

#include <functional>
#include <map>
#include <span>

#include "host/observables/work/task.hpp"
#include "host/parallel/file_traffic.hpp"
#include "host/parallel/progress.hpp"
#include "host/parallel/team.hpp"

namespace fugacity {

/// What a worker keeps from one configuration to the next. A GPU's engine keeps its buffers too.
struct Station {
  Device device;
  FileWriter writer{device};
  std::unique_ptr<Engine> engine{};

  void load(const GaugeField& field);
};
using Stations = std::map<int, Station>;  ///< By the worker's index.

class FieldWorkers {
 public:
  /// Thrown after a request to stop, which leaves the configuration unfinished.
  struct Stopped {};

  /// One worker alone.
  FieldWorkers(const FieldTask& task, const GaugeField& field, Station& station, Progress& progress);
  /// All workers of all ranks.
  FieldWorkers(const FieldTask& task, const GaugeField& field, const Team& team, Stations& stations,
               Progress& progress);

  /// That of the quarks from now on. Only one quark matrix is held.
  void use(Flavour flavour);

  /// Those of this rank's first worker.
  Engine& engine() { return *stations_.front()->engine; }
  Quarks& quarks() { return quarks_of(0); }

  /// Divides the sources among the workers, and returns all results on every rank. solve(quarks, sources) gives a
  /// vector with one Result for each source of a batch. A Result consists of doubles.
  template <class Result, class Solve>
  std::vector<Result> solve_together(std::span<const Source> sources, int solves_per_source, const Solve& solve) {
    std::vector<Result> results(sources.size());
    in_batches(sources.size(), solves_per_source,
               {reinterpret_cast<double*>(results.data()), results.size() * sizeof(Result) / sizeof(double)},
               [&](Quarks& own, std::size_t first, std::size_t count) {
                 std::ranges::copy(solve(own, sources.subspan(first, count)), &results[first]);
               });
    return results;
  }

  /// Calls `work`, in which each rank adds the terms of its own sources to `sums`. All ranks then have all terms.
  void add_over_ranks(std::span<double> sums, const std::function<void()>& work) const;

 private:
  using Batch = std::function<void(Quarks&, std::size_t first, std::size_t count)>;
  void in_batches(std::size_t sources, int solves_per_source, std::span<double> results, const Batch& batch);
  Quarks& quarks_of(std::size_t local_worker);

  const FieldTask& task_;
  const Team* team_ = nullptr;
  Progress& progress_;
  Flavour flavour_ = Flavour::light;
  std::vector<Station*> stations_;  ///< This and the next are by local worker.
  std::vector<std::unique_ptr<Quarks>> quarks_;
};

}  // namespace fugacity
