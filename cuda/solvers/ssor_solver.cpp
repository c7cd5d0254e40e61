#include "cuda/solvers/ssor_solver.hpp"

#include "cuda/dirac/ssor_operator.hpp"
#include "cuda/solvers/polynomial_training.hpp"
#include "cuda/solvers/stationary.hpp"
#include "cuda/targets/stopwatch.hpp"

namespace fugacity::FUGACITY_TARGET {
namespace {

class SsorSolver final : public RoughSolver {
 public:
  SsorSolver(const Lattice& lattice, const QuarkMatrix& matrix, int batch_size)
      : lattice_(lattice),
        matrix_(matrix),
        order_(make_sweep_order(lattice.extents(), kSublattices)),
        t_(lattice.both_parities(batch_size)) {}

  void solve(const RoughSystem& system, std::span<Attempt> batch) override {
    const ssor::Triangles matrix = triangles(system.shift);
    std::vector<ssor::Vectors> sources;
    std::vector<Attempt*> attempts;
    for (int i = 0; i < std::ssize(batch); ++i) {
      if (!batch[i].takes_part) continue;
      sources.push_back(vectors(system, i));
      attempts.push_back(&batch[i]);
      if (system.is_schur)
        for_each_site(lattice_.both_parities(), ssor::FromSchurSource{matrix.clover, sources.back().r});
      if (system.polynomial.empty()) minimize_residual(ssor::Operator(order_, matrix, {sources.back()}), batch[i]);
    }
    if (!system.polynomial.empty())
      apply_polynomial(ssor::Operator(order_, matrix, sources), system.polynomial, system.is_unchecked, attempts);
  }

  std::vector<Polynomial> train(const RoughSystem& system, std::span<const double> depths) override {
    for (const int parity : {kEven, kOdd}) {
      const RandomStream stream{.purpose = Purpose::solver_shadow, .replica = 1 + parity};
      for_each_site(lattice_.one_parity(),
                    GaussianSpinors<float>{lattice_.geometry(), stream, system.defect.from(parity)});
    }
    ssor::Operator a(order_, triangles(0), {vectors(system, 0)});
    a.finish_step();
    const auto steps = [&](auto alphas) {
      for (const std::complex<double> alpha : alphas) a.step<false>(alpha, {});
      a.finish_step();
    };
    return polynomial::Training(system.defect, lattice_.both_parities(), steps).descend(depths);
  }

  /// The mean time of the steps of a polynomial, since the sweeps of a step do not run apart.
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
  [[nodiscard]] ssor::Vectors vectors(const RoughSystem& system, int source) const {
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
