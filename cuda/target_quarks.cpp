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

class TargetQuarks final : public Quarks {
 public:
  TargetQuarks(const Links& links, const QuarkAction& action, int max_order, Division size, int batch_size)
      : lattice_(links.lattice()), max_order_(max_order), batch_size_(batch_size), benches_(links, action, size) {
    for (int n = 0; n < size.benches; ++n) recursions_.emplace_back(benches_, n, max_order);
  }

  QuarkField apply(const QuarkField& psi) override {
    Workbench& bench = activated()[0];
    upload(lattice_, psi, bench.solution.view(), 1);
    bench.solver.apply(bench.source.view(), bench.solution.view());
    return download(lattice_, bench.source.view(), 1);
  }

  QuarkField noise(const Source& source) override {
    const SpinorView<double> eta = activated()[0].source.view();
    recursions_.front().write_noise({&source, 1}, eta);
    return download(lattice_, eta, 1);
  }

  std::vector<QuarkField> solve(std::span<const QuarkField> sources, const SolverSettings& solver) override {
    std::vector<QuarkField> solutions(sources.size());
    const auto total = static_cast<int>(sources.size());
    activated().share_out(total, benches_.divide(total), solver, [&](int bench, int first, int count) {
      const SpinorView<double> b = benches_[bench].source.view();
      const SpinorView<double> x = benches_[bench].solution.view();
      for (int i = 0; i < count; ++i) upload(lattice_, sources[first + i], b.from(layer_of(i, kEven)), 1);
      benches_[bench].solver.solve(x, b, count, solver);
      for (int i = 0; i < count; ++i) solutions[first + i] = download(lattice_, x.from(layer_of(i, kEven)), 1);
    });
    return solutions;
  }

  std::vector<SourceTraces> traces(std::span<const Source> sources, int order, const SolverSettings& solver) override {
    return traces_and_densities(sources, order, solver, nullptr);
  }

  std::vector<SourceTraces> traces_and_densities(std::span<const Source> sources, int order,
                                                 const SolverSettings& solver, DensitySums* densities) override {
    if (order < 1 || order > max_order_) {
      throw InputError(message("order ", order, " is outside 1 to ", max_order_, ", for which memory was set aside"));
    }
    std::vector<SourceTraces> traces(sources.size());
    const auto total = static_cast<int>(sources.size());
    activated().share_out(total, benches_.divide(total), solver, [&](int bench, int first, int count) {
      recursions_[bench].traces(sources.subspan(first, count), order, solver, &traces[first], densities);
    });
    return traces;
  }

  std::vector<KernelTiming> time_kernels(int repeats) override {
    Workbench& bench = activated()[0];
    std::vector<KernelTiming> timings =
        bench.solver.time_kernels(bench.solution.view(), bench.source.view(), benches_.size().batch, repeats);
    for (KernelTiming& timing : timings) timing.sources = benches_.size().batch;
    return timings;
  }

  [[nodiscard]] int batch_size() const override { return batch_size_; }
  [[nodiscard]] SolverStatistics statistics() const override { return benches_.statistics(); }

 private:
  std::any answer(const std::any& query) override { return answer_query(activated(), query); }

  Workbenches& activated() {
    lattice_.activate();
    return benches_;
  }

  const Lattice& lattice_;
  int max_order_;
  int batch_size_;
  Workbenches benches_;
  std::deque<TraceRecursion> recursions_;  ///< One for each bench.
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
  // If some threads would have no source of their own, all threads work together on each source.
  const int threads = independent_threads(lattice.device());
  const int benches = threads <= std::min<double>(max_batch, fitting) ? threads : 1;
  const int wanted = std::min((max_batch - 1) / benches + 1, suitable_batch(lattice.device(), lattice.extents()));
  const int bench_size = std::max(1, static_cast<int>(std::min<double>(wanted, fitting / benches)));
  // Several turns let a free thread make up for a slow one.
  constexpr int kTurns = 8;
  const int batch_size = benches == 1 ? bench_size : std::min(max_batch, kTurns * benches * bench_size);
  return std::make_unique<TargetQuarks>(links, action, max_order, Division{benches, bench_size}, batch_size);
}

}  // namespace fugacity::FUGACITY_TARGET
