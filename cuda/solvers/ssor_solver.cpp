#include "cuda/solvers/ssor_solver.hpp"

#include <algorithm>
#include <cmath>

#include "cuda/dirac/ssor_sweeps.hpp"
#include "cuda/solvers/polynomial_training.hpp"
#include "cuda/targets/stopwatch.hpp"

namespace fugacity::FUGACITY_TARGET {
namespace {

using polynomial::as_single;

/// (φ, anything) → (A_ee φ, 0). Layers are parities.
struct FromSchurSource {
  using Value = Lane<float>;
  PackedFieldTerm clover;
  SpinorView<float> field;
  FUGACITY_INLINE void operator()(int index, int parity) const {
    if (parity == kOdd) return field.write(kOdd, index, Spinor<Value>{});
    const Spinor<Value> phi = field.read(kEven, index);
    field.write(kEven, index, phi + clover.unit * apply_blocks(unpack(clover.entries.reals(kEven, index)), phi));
  }
};

struct StepSums {
  double before = 0;  ///< This and the next are values of |r|².
  double after = 0;
  std::complex<double> best_alpha;  ///< It would have left the least residual.
};

/// Those of one source. r is the system's defect, and y its correction.
struct Vectors {
  SpinorView<float> r, y, t;
};

/// The same steps on each of some sources.
class Iteration {
 public:
  /// Takes d to the first r.
  Iteration(const SweepOrder& order, const ssor::Triangles& matrix, std::vector<Vectors> sources)
      : queue_(order, sources.size()), matrix_(matrix), sources_(std::move(sources)) {
    substitute<true>(&Vectors::r, &Vectors::r);
  }

  /// Leaves e in y. y = Σ α_k r_k does not need the last residual, so the one before it is reported.
  void apply_polynomial(std::span<const std::complex<double>> alphas, bool reports,
                        std::span<Attempt* const> attempts) {
    const auto degree = static_cast<int>(alphas.size());
    const int steps = std::max(1, degree - 1);
    std::vector<double> initial(attempts.size());
    for (int k = 0; k < steps; ++k) {
      // Every other step has two successive residuals at hand, and adds both.
      const bool adds_both = (degree - k) % 2 == 0;
      const ssor::Increment increment{adds_both || k == 0, k == 0, as_single(alphas[k]),
                                      as_single(adds_both ? alphas[k + 1] : 0)};
      if (reports && (k == 0 || k + 1 == steps)) {
        step<true>(alphas[k], increment);
        k + 1 == steps ? queue_.finish() : begin_step();
        for (int i = 0; i < std::ssize(attempts); ++i) {
          if (k == 0) initial[i] = sums(alphas[k], i).before;
          attempts[i]->residual = initial[i] == 0 ? 0 : std::sqrt(sums(alphas[k], i).after / initial[i]);
        }
      } else {
        step<false>(alphas[k], increment);
      }
    }
    for (Attempt* const attempt : attempts) attempt->iterations = iterations_for(alphas.size());
    complete();
  }

  /// For one source. Leaves e in y. Each step takes the α that would have been best for the one before, which converges
  /// like the minimal residual method and needs no pass of its own through r. y is always one step further, with that
  /// step's own α.
  void minimize_residual(Attempt& attempt) {
    constexpr double kLargestTrustedGain = 0.25;
    KrylovState state{.running = true, .max_iterations = 2 * std::min(attempt.max_iterations, 1 << 29) - 1};
    std::complex<double> alpha = 1 / ssor::kRelaxation;
    for (std::complex<double> anticipated = 0; state.running;) {
      const bool is_first = state.iterations == 0;
      step<true>(alpha, {true, is_first, as_single(alpha - anticipated), as_single(alpha)});
      begin_step();
      const StepSums found = sums(alpha, 0);
      if (is_first) {
        state.initial = state.best = found.before;
        state.target = found.before * attempt.reduction * attempt.reduction;
      }
      const double gain = found.after < found.before ? std::max(kLargestTrustedGain, found.after / found.before) : 1;
      state.record(gain * found.after, {.factor = 0.25, .iterations = 30});
      anticipated = std::exchange(alpha, found.best_alpha);
    }
    attempt.iterations = iterations_for(state.iterations + 1);
    attempt.residual = state.initial == 0 ? 0 : std::sqrt(state.residual / state.initial);
    attempt.has_stalled = !(state.residual <= state.target);
    queue_.abandon();
    complete();
  }

  /// Changes r alone.
  void reduce_residual(std::span<const std::complex<double>> alphas) {
    for (const std::complex<double> alpha : alphas) step<false>(alpha, {});
    queue_.finish();
  }

 private:
  template <bool Lower>
  void substitute(SpinorView<float> Vectors::*in, SpinorView<float> Vectors::*out) {
    queue_.add([this, in, out](int i) {
      return ssor::Substitution<Lower>{matrix_, sources_[i].*in, sources_[i].*out};
    });
  }

  /// It completes the sums of the step before.
  void begin_step() {
    if (!std::exchange(has_begun_, true)) substitute<false>(&Vectors::r, &Vectors::t);
  }

  template <bool HasSums>
  void step(std::complex<double> alpha, const ssor::Increment& increment) {
    begin_step();
    queue_.add([this, alpha, increment](int i) {
      return ssor::Step<HasSums>{matrix_, sources_[i].r, sources_[i].t, sources_[i].y, as_single(alpha), increment};
    });
    has_begun_ = false;
  }

  [[nodiscard]] StepSums sums(std::complex<double> alpha, int source) const {
    const auto totals = queue_.totals(source);
    const std::complex overlap(totals[2], totals[3]);
    return {.before = totals[0] + 2 * (std::conj(alpha) * overlap).real() - std::norm(alpha) * totals[1],
            .after = totals[0],
            .best_alpha = totals[1] > 0 ? overlap / totals[1] : 0};
  }

  void complete() {
    substitute<false>(&Vectors::y, &Vectors::y);
    queue_.finish();
  }

  ssor::SweepQueue queue_;
  ssor::Triangles matrix_;
  std::vector<Vectors> sources_;
  bool has_begun_ = false;
};

class SsorSolver final : public RoughSolver {
 public:
  SsorSolver(const Lattice& lattice, const QuarkMatrix& matrix, int batch_size)
      : lattice_(lattice),
        matrix_(matrix),
        order_(make_sweep_order(lattice.extents(), kSublattices)),
        t_(lattice.both_parities(batch_size)) {}

  void solve(const RoughSystem& system, std::span<Attempt> batch) override {
    const ssor::Triangles matrix = triangles(system.shift);
    std::vector<Vectors> sources;
    std::vector<Attempt*> attempts;
    for (int i = 0; i < std::ssize(batch); ++i) {
      if (!batch[i].takes_part) continue;
      sources.push_back(vectors(system, i));
      attempts.push_back(&batch[i]);
      if (system.is_schur) for_each_site(lattice_.both_parities(), FromSchurSource{matrix.clover, sources.back().r});
      if (system.polynomial.empty()) Iteration(order_, matrix, {sources.back()}).minimize_residual(batch[i]);
    }
    if (!system.polynomial.empty())
      Iteration(order_, matrix, sources).apply_polynomial(system.polynomial, system.is_unchecked, attempts);
  }

  std::vector<Polynomial> train(const RoughSystem& system, std::span<const double> depths) override {
    for (const int parity : {kEven, kOdd}) {
      const RandomStream stream{.purpose = Purpose::solver_shadow, .replica = 1 + parity};
      for_each_site(lattice_.one_parity(),
                    GaussianSpinors<float>{lattice_.geometry(), stream, system.defect.from(parity)});
    }
    Iteration iteration(order_, triangles(0), {vectors(system, 0)});
    iteration.reduce_residual({});
    const auto steps = [&](auto alphas) { iteration.reduce_residual(alphas); };
    return polynomial::Training(system.defect, lattice_.both_parities(), steps).descend(depths);
  }

  /// The mean of the steps of a polynomial, since the sweeps of a step do not run apart.
  std::vector<KernelTiming> time_kernels(const RoughSystem& system, int count, int repeats) override {
    constexpr int kDegree = 10;
    constexpr double kFlops = 8 * 168 + 480 + 400;  // Hops, the clover term, and factors and sums.
    constexpr double kPacked = kDimensions * sizeof(PackedMatrix<Word>) + sizeof(PackedClover<Word>);
    const Polynomial alphas(kDegree);
    std::vector batch(count, Attempt{.takes_part = true});
    const double seconds = best_seconds(repeats, [&] {
      solve({.defect = system.defect, .correction = system.correction, .polynomial = alphas}, batch);
    });
    return {{"ssor::Step", kFlops, 5 * sizeof(Spinor<float>), kPacked, static_cast<double>(lattice_.extents().volume()),
             seconds / kDegree}};
  }

 private:
  [[nodiscard]] Vectors vectors(const RoughSystem& system, int source) const {
    const int first = layer_of(source, kEven);
    return {system.defect.from(first), system.correction.from(first), t_.view().from(first)};
  }

  [[nodiscard]] ssor::Triangles triangles(double shift) const {
    return {matrix_.in_single().hopping, matrix_.field_term(), static_cast<float>(1 / (1 + shift))};
  }

  const Lattice& lattice_;
  const QuarkMatrix& matrix_;
  SweepOrder order_;
  SpinorField<float> t_;
};

}  // namespace

std::unique_ptr<RoughSolver> make_ssor_solver(const Lattice& lattice, const QuarkMatrix& matrix, int batch_size) {
  return std::make_unique<SsorSolver>(lattice, matrix, batch_size);
}

}  // namespace fugacity::FUGACITY_TARGET
