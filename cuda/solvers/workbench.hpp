// Shares out the sources of one quark matrix among threads. Each thread has a workbench: a solver with the fields of
// one batch. So threads never wait for each other within a solve. A GPU has one workbench.
#pragma once

#include <algorithm>
#include <deque>

#include "cuda/lattice/smearing.hpp"
#include "cuda/solvers/solver.hpp"

namespace fugacity::FUGACITY_TARGET {

struct Workbench {
  Solver solver;
  /// Both fields have a slot for every source of a batch, and keep nothing from one use to the next.
  SpinorField<double> source, solution;

  Workbench(const Lattice& lattice, const QuarkMatrix& matrix, int batch_size)
      : solver(lattice, matrix, {.size = batch_size, .shares_hops = true}),
        source(lattice.both_parities(batch_size)),
        solution(lattice.both_parities(batch_size)) {}
};

/// How many workbenches work at once, and the most sources that each takes at a time.
struct Division {
  int benches;
  int batch;
};

/// The matrix of `action` on the present links, with its workbenches.
class Workbenches {
 public:
  Workbenches(const Links& links, const QuarkAction& action, Division size)
      : lattice_(links.lattice()), size_(size), matrix_(lattice_, action) {
    // The smeared links are gone before the benches, which are larger, take their memory.
    matrix_.follow(action.stout.steps > 0 ? SmearedLinks(links, action.stout).paths() : links.paths(),
                   links.revision());
    for (int n = 0; n < size.benches; ++n) benches_.emplace_back(lattice_, matrix_, size.batch);
  }

  [[nodiscard]] const Lattice& lattice() const { return lattice_; }
  [[nodiscard]] const QuarkMatrix& matrix() const { return matrix_; }
  [[nodiscard]] Division size() const { return size_; }
  [[nodiscard]] Workbench& operator[](int bench) { return benches_[bench]; }

  /// The division for so many sources at once. If some threads would have no source, all work on one bench.
  [[nodiscard]] Division divide(int sources) const {
    const int benches = sources < size_.benches ? 1 : size_.benches;
    return {benches, std::clamp(sources / benches, 1, size_.batch)};
  }

  /// How many of `sources` have room in the usable free memory for this many further spinor fields each.
  [[nodiscard]] int fitting(int sources, int fields) const {
    const double bytes = 1.0 * fields * sizeof(Spinor<double>) * lattice_.extents().volume();
    return static_cast<int>(std::min<double>(sources, kUsableShare * lattice_.free_bytes() / bytes));
  }

  /// Calls work(bench, first, count) on consecutive parts of the sources 0 to `sources` - 1. Each part goes to the next
  /// free bench. The polynomials for `settings` are found once, by all threads together, and serve every bench.
  template <class Work>
  void share_out(int sources, Division division, const SolverSettings& settings, const Work& work) {
    benches_.front().solver.prepare(settings);
    std::vector<double> seconds;
    for (Workbench& bench : benches_) {
      bench.solver.share_polynomials(benches_.front().solver);
      seconds.push_back(-bench.solver.statistics().seconds);
    }
    const int batch = division.batch;
    for_each_task((sources + batch - 1) / batch, division.benches,
                  [&](int task, int bench) { work(bench, task * batch, std::min(batch, sources - task * batch)); });
    for (int n = 0; n < size_.benches; ++n) shared_seconds_ += seconds[n] += benches_[n].solver.statistics().seconds;
    shared_seconds_ -= *std::max_element(seconds.begin(), seconds.end());
  }

  /// The totals of all benches, with the seconds of the wall clock.
  [[nodiscard]] SolverStatistics statistics() const {
    SolverStatistics total{.seconds = -shared_seconds_};
    for (const Workbench& bench : benches_) total += bench.solver.statistics();
    return total;
  }

 private:
  const Lattice& lattice_;
  Division size_;
  QuarkMatrix matrix_;
  std::deque<Workbench> benches_;
  double shared_seconds_ = 0;  ///< The time of solves that ran beside those of a slower bench.
};

}  // namespace fugacity::FUGACITY_TARGET
