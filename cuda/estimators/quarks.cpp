#include "cuda/estimators/quarks.hpp"

#include <algorithm>

#include "cuda/estimators/mesons.hpp"
#include "cuda/estimators/trace_kernels.hpp"
#include "cuda/lattice/transfer.hpp"
#include "cuda/memory_needs.hpp"
#include "cuda/message.hpp"
#include "cuda/solvers/solver.hpp"

namespace fugacity::FUGACITY_TARGET {
namespace {

/// η† F x_k and η† B x_k.
struct Overlaps {
  std::complex<double> forward;
  std::complex<double> backward;
  /// η† M^(j) x_k.
  [[nodiscard]] std::complex<double> with_derivative(int j) const {
    return j % 2 == 0 ? forward + backward : forward - backward;
  }
};

/// The k-th derivative of η† M'(μ) x(μ) is Σ_j (k! / j!) η† M^(j+1) x_{k-j}.
SourceTraces combine(std::span<const Overlaps> overlaps) {
  SourceTraces traces;
  for (int n = 1; n <= kMaxOrder; ++n) traces.one_solve[n - 1] = overlaps[0].with_derivative(n);
  for (int k = 0; k < std::ssize(overlaps); ++k) {
    double weight = 1;
    for (int j = k; j >= 0; weight *= j--) traces.total[k] += weight * overlaps[k - j].with_derivative(j + 1);
  }
  return traces;
}

class TargetQuarks final : public Quarks {
 public:
  TargetQuarks(const Links& links, const QuarkAction& action, int max_order, int batch_size)
      : lattice_(links.lattice()),
        max_order_(max_order),
        batch_size_(batch_size),
        matrix_(lattice_, action),
        solver_(lattice_, matrix_, batch_size),
        sources_(batch_size),
        noise_(lattice_.both_parities(batch_size)),
        source_(lattice_.both_parities(batch_size)),
        solution_(lattice_.both_parities(batch_size)),
        hops_(lattice_.both_parities(batch_size * (max_order - 1))),
        reducer_(lattice_.both_parities(batch_size)) {
    matrix_.follow(links);
    synchronize();  // Another thread, with its own stream, may go on from here.
  }

  QuarkField apply(const QuarkField& psi) override {
    lattice_.activate();
    upload(lattice_, psi, solution_.view(), 1);
    solver_.apply(source_.view(), solution_.view());
    return download(lattice_, source_.view(), 1);
  }

  std::vector<QuarkField> solve(std::span<const QuarkField> sources, const SolverSettings& solver) override {
    lattice_.activate();
    solver_.prepare(solver);
    std::vector<QuarkField> solutions;
    while (solutions.size() < sources.size()) {
      const auto batch = next_batch(sources, solutions.size());
      const auto count = static_cast<int>(batch.size());
      for (int i = 0; i < count; ++i) upload(lattice_, batch[i], source_.view().from(copy_of(i, kEven)), 1);
      solver_.solve(solution_.view(), source_.view(), count, solver);
      for (int i = 0; i < count; ++i)
        solutions.push_back(download(lattice_, solution_.view().from(copy_of(i, kEven)), 1));
    }
    return solutions;
  }

  QuarkField noise(const Source& source) override {
    lattice_.activate();
    write_noise({&source, 1});
    return download(lattice_, noise_.view(), 1);
  }

  std::vector<SourceTraces> traces(std::span<const Source> sources, int order, const SolverSettings& solver) override {
    if (order < 1 || order > max_order_) {
      throw InputError(message("order ", order, " is outside 1 to ", max_order_, ", for which memory was set aside"));
    }
    lattice_.activate();
    solver_.prepare(solver);
    std::vector<SourceTraces> result;
    while (result.size() < sources.size()) {
      for (const auto& overlaps : recursion(next_batch(sources, result.size()), order, solver)) {
        result.push_back(combine(overlaps));
      }
    }
    return result;
  }

  MesonCorrelators mesons(int axis, std::span<const int> source_sites, const SolverSettings& solver) override {
    const auto is_outside = [this](int site) { return site < 0 || site >= lattice_.extents().volume(); };
    if (axis < kTime - 1 || axis > kTime || source_sites.empty() ||
        std::any_of(source_sites.begin(), source_sites.end(), is_outside)) {
      throw InputError("mesons need the axis z or t, and sources on the lattice");
    }
    lattice_.activate();
    solver_.prepare(solver);
    return correlate_mesons(lattice_, {solver_, source_.view(), batch_size_}, axis, source_sites, solver);
  }

  std::vector<KernelTiming> time_kernels(int repeats) override {
    lattice_.activate();
    return solver_.time_kernels(solution_.view(), source_.view(), batch_size_, repeats);
  }

  [[nodiscard]] int batch_size() const override { return batch_size_; }
  [[nodiscard]] SolverStatistics statistics() const override { return solver_.statistics(); }

 private:
  template <class T>
  [[nodiscard]] std::span<const T> next_batch(std::span<const T> all, std::size_t done) const {
    return all.subspan(done, std::min<std::size_t>(batch_size_, all.size() - done));
  }

  void write_noise(std::span<const Source> batch) {
    sources_.upload(batch);
    for_each_site(lattice_.both_parities(static_cast<int>(batch.size())),
                  WriteNoise{lattice_.geometry(), sources_.data(), noise_.view()});
  }

  /// Returns [source][k].
  std::vector<std::vector<Overlaps>> recursion(std::span<const Source> batch, int order, const SolverSettings& solver) {
    const auto count = static_cast<int>(batch.size());
    const Range range = lattice_.both_parities(count);
    write_noise(batch);
    std::vector<std::vector<Overlaps>> overlaps(count);
    for (int k = 0; k < order; ++k) {
      if (k > 0) for_each_site(range, NextSource{hops_.view(), range.copies, k, source_.view()});
      solver_.solve(solution_.view(), (k == 0 ? noise_ : source_).view(), count, solver);
      const auto sums =
          reducer_.sum_each_copy(range, TimeHops{matrix_.in_double().hopping, noise_.view(), solution_.view(),
                                                 k + 1 < order, hops_.view().from(k * range.copies)});
      for (int i = 0; i < count; ++i) {
        const auto& even = sums[copy_of(i, kEven)];
        const auto& odd = sums[copy_of(i, kOdd)];
        overlaps[i].push_back({{even[0] + odd[0], even[1] + odd[1]}, {even[2] + odd[2], even[3] + odd[3]}});
      }
    }
    return overlaps;
  }

  const Lattice& lattice_;
  int max_order_;
  int batch_size_;
  QuarkMatrix matrix_;
  Solver solver_;
  Buffer<Source> sources_;
  SpinorField<double> noise_;
  SpinorField<double> source_;
  SpinorField<double> solution_;
  SpinorField<double> hops_;  ///< [k][source][parity]
  Reducer reducer_;
};

}  // namespace

std::unique_ptr<Quarks> make_quarks(const Links& links, const QuarkAction& action, int max_order, int max_batch) {
  if (max_order < 1 || max_order > kMaxOrder) {
    throw InputError(message("the order must be 1 to ", kMaxOrder, ", but is ", max_order));
  }
  const Lattice& lattice = links.lattice();
  const double fixed = quarks_memory(lattice.extents(), max_order, 0);
  const double per_source = quarks_memory(lattice.extents(), max_order, 1) - fixed;
  require_memory(lattice.device(), lattice.extents(), fixed + per_source, "the solver");

  constexpr double kUsableShare = 0.8;
  constexpr int kWidestBatch = 1024;
  const double fitting = (kUsableShare * free_memory(lattice.device()) - fixed) / per_source;
  const int wanted = std::min({max_batch, kBatchSites / lattice.half_volume(), kWidestBatch});
  const int batch_size = std::max(1, static_cast<int>(std::min<double>(wanted, fitting)));
  return std::make_unique<TargetQuarks>(links, action, max_order, batch_size);
}

}  // namespace fugacity::FUGACITY_TARGET
