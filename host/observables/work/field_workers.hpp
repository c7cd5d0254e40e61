// The devices that hold one field, as an observable's measuring sees them.
#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <span>

#include "host/observables/work/task.hpp"
#include "host/parallel/file_traffic.hpp"
#include "host/parallel/progress.hpp"
#include "host/parallel/stop.hpp"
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

  /// Chooses the flavour of all quarks from now on. Only one quark matrix is held at a time.
  void use(Flavour flavour);

  /// Workers are counted within this rank. Their quarks are made when they are first asked for.
  Engine& engine(std::size_t worker = 0) { return *stations_[worker]->engine; }
  Quarks& quarks(std::size_t worker = 0);
  /// Frees the memory of all workers' quarks.
  void drop_quarks();

  /// Divides the sources among the workers. part(worker, begin, end) writes the results of its own sources, and returns
  /// false after a request to stop. The results must begin as zeros, and every rank ends with all of them.
  void share_out(std::size_t sources, std::span<double> results,
                 const std::function<bool(std::size_t, std::size_t, std::size_t)>& part);
  /// Tells the progress of finished solves.
  void count_solves(std::size_t solves);

  /// share_out for noise sources, in batches that the quarks can hold. solve(quarks, sources) gives a
  /// vector with one Result for each source of a batch. A Result consists of doubles.
  template <class Result, class Solve>
  std::vector<Result> solve_together(std::span<const Source> sources, int solves_per_source, const Solve& solve) {
    std::vector<Result> results(sources.size());
    const std::span numbers(reinterpret_cast<double*>(results.data()),
                            results.size() * sizeof(Result) / sizeof(double));
    share_out(sources.size(), numbers, [&](std::size_t worker, std::size_t begin, std::size_t end) {
      for (std::size_t count = 0; begin < end; begin += count) {
        if (stop_requested()) return false;
        count = std::min<std::size_t>(quarks(worker).batch_size(), end - begin);
        std::ranges::copy(solve(quarks(worker), sources.subspan(begin, count)), &results[begin]);
        count_solves(count * solves_per_source);
      }
      return true;
    });
    return results;
  }

  /// Calls `work`, in which each rank adds the terms of its own sources to `sums`. All ranks then have all terms.
  void add_over_ranks(std::span<double> sums, const std::function<void()>& work) const;

 private:
  const FieldTask& task_;
  const Team* team_ = nullptr;
  Progress& progress_;
  Flavour flavour_ = Flavour::light;
  std::vector<Station*> stations_;  ///< One for each worker of this rank, as are the quarks.
  std::vector<std::unique_ptr<Quarks>> quarks_;
};

}  // namespace fugacity
