#include "cuda/target_quarks.hpp"

#include <algorithm>
#include <cmath>
#include <deque>

#include "cuda/api/cache_sizing.hpp"
#include "cuda/api/memory_needs.hpp"
#include "cuda/api/message.hpp"
#include "cuda/lattice/transfer.hpp"
#include "cuda/observables/list.hpp"
#include "cuda/observables/traces/recursion.hpp"

namespace fugacity::FUGACITY_TARGET {
namespace {

struct TraceBench : Workbench {
  TraceRecursion recursion;
  TraceBench(const Lattice& lattice, const QuarkMatrix& matrix, int max_order, int size)
      : Workbench(lattice, matrix, size), recursion(*this, max_order) {}
};

/// With a workbench for each thread, threads never wait for each other within a solve.
class TargetQuarks final : public Quarks {
 public:
  TargetQuarks(const Links& links, const QuarkAction& action, int max_order, int benches, int bench_size,
               int batch_size)
      : lattice_(links.lattice()),
        max_order_(max_order),
        bench_size_(bench_size),
        batch_size_(batch_size),
        matrix_(lattice_, action) {
    for (int n = 0; n < benches; ++n) benches_.emplace_back(lattice_, matrix_, max_order, bench_size);
    matrix_.follow(links);
  }

  QuarkField apply(const QuarkField& psi) override {
    Workbench& bench = first_bench();
    upload(lattice_, psi, bench.solution(), 1);
    bench.solver().apply(bench.source(), bench.solution());
    return download(lattice_, bench.source(), 1);
  }

  QuarkField noise(const Source& source) override {
    first_bench().recursion.write_noise(source);
    return download(lattice_, first_bench().source(), 1);
  }

  std::vector<QuarkField> solve(std::span<const QuarkField> sources, const SolverSettings& solver) override {
    return share_out<QuarkField>(sources, solver, [&](Workbench& bench, auto part, auto solutions) {
      const auto count = static_cast<int>(part.size());
      for (int i = 0; i < count; ++i) upload(lattice_, part[i], bench.source().from(layer_of(i, kEven)), 1);
      bench.solver().solve(bench.solution(), bench.source(), count, solver);
      for (int i = 0; i < count; ++i) solutions[i] = download(lattice_, bench.solution().from(layer_of(i, kEven)), 1);
    });
  }

  std::vector<SourceTraces> traces(std::span<const Source> sources, int order, const SolverSettings& solver) override {
    return traces_and_densities(sources, order, solver, nullptr);
  }

  std::vector<SourceTraces> traces_and_densities(std::span<const Source> sources, int order,
                                                 const SolverSettings& solver, DensitySums* densities) override {
    if (order < 1 || order > max_order_) {
      throw InputError(message("order ", order, " is outside 1 to ", max_order_, ", for which memory was set aside"));
    }
    return share_out<SourceTraces>(sources, solver, [&](TraceBench& bench, auto part, auto traces) {
      bench.recursion.traces(part, order, solver, traces, densities);
    });
  }

  std::vector<KernelTiming> time_kernels(int repeats) override {
    Workbench& bench = first_bench();
    std::vector<KernelTiming> timings =
        bench.solver().time_kernels(bench.solution(), bench.source(), bench_size_, repeats);
    for (KernelTiming& timing : timings) timing.sources = bench_size_;
    return timings;
  }

  [[nodiscard]] int batch_size() const override { return batch_size_; }

  [[nodiscard]] SolverStatistics statistics() const override {
    SolverStatistics total{.seconds = -shared_seconds_};
    for (const Workbench& bench : benches_) total += bench.solver().statistics();
    return total;
  }

 private:
  std::any answer(const std::any& query) override { return answer_query(first_bench(), query); }

  TraceBench& first_bench() {
    lattice_.activate();
    return benches_.front();
  }

  /// Calls work(bench, sources, results) on parts that fit a bench.
  template <class Result, class Item, class Work>
  std::vector<Result> share_out(std::span<const Item> sources, const SolverSettings& solver, const Work& work) {
    first_bench().solver().prepare(solver);
    std::vector<double> seconds;
    for (Workbench& bench : benches_) {
      bench.solver().share_polynomials(first_bench().solver());
      seconds.push_back(-bench.solver().statistics().seconds);
    }

    std::vector<Result> results(sources.size());
    const auto count = static_cast<int>(sources.size());
    const auto benches = static_cast<int>(benches_.size());
    const int size = std::clamp(count / benches, 1, bench_size_);
    for_each_task((count + size - 1) / size, benches, [&](int task, int bench) {
      const int length = std::min(size, count - task * size);
      work(benches_[bench], sources.subspan(task * size, length), std::span(results).subspan(task * size, length));
    });

    for (int n = 0; n < benches; ++n) shared_seconds_ += seconds[n] += benches_[n].solver().statistics().seconds;
    shared_seconds_ -= std::ranges::max(seconds);
    return results;
  }

  const Lattice& lattice_;
  int max_order_;
  int bench_size_;
  int batch_size_;
  QuarkMatrix matrix_;
  std::deque<TraceBench> benches_;
  double shared_seconds_ = 0;  ///< Of solves that ran beside those of a slower bench.
};

}  // namespace

std::unique_ptr<Quarks> make_quarks(const Links& links, const QuarkAction& action, int max_order, int max_batch) {
  if (max_order < 1 || max_order > kMaxOrder) {
    throw InputError(message("the order must be 1 to ", kMaxOrder, ", but is ", max_order));
  }
  const Lattice& lattice = links.lattice();
  const double fixed = quarks_memory(lattice.extents(), max_order, 0);
  const double per_source = quarks_memory(lattice.extents(), max_order, 1) - fixed;
  lattice.require_bytes(fixed + per_source, "the solver");

  const double free = lattice.free_bytes();
  double fitting = (kUsableShare * free - fixed) / per_source;
  if constexpr (kSourcesPerHop > 1) {
    // Other processes on a GPU may be sizing their batches at the same moment, so only one thread's sources take more.
    constexpr double kModestShare = 0.25;
    const double groups = std::floor((kModestShare * free - fixed) / per_source / kSourcesPerHop);
    fitting = std::min(fitting, std::max(1.0, groups) * kSourcesPerHop);
  }
  // If some threads would have no source of their own, all work on each source.
  const int threads = independent_threads(lattice.device());
  const int benches = threads <= std::min<double>(max_batch, fitting) ? threads : 1;
  const int wanted = std::min((max_batch - 1) / benches + 1, suitable_batch(lattice.device(), lattice.extents()));
  const int bench_size = std::max(1, static_cast<int>(std::min<double>(wanted, fitting / benches)));
  // Several turns let a free thread make up for a slow one.
  constexpr int kTurns = 8;
  const int batch_size = benches == 1 ? bench_size : std::min(max_batch, kTurns * benches * bench_size);
  return std::make_unique<TargetQuarks>(links, action, max_order, benches, bench_size, batch_size);
}

}  // namespace fugacity::FUGACITY_TARGET
