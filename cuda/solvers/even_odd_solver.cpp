#include "cuda/solvers/even_odd_solver.hpp"

#include <algorithm>
#include <cmath>

#include "cuda/solvers/bicgstab.hpp"
#include "cuda/solvers/cg.hpp"
#include "cuda/solvers/kernel_timing.hpp"
#include "cuda/solvers/polynomial_training.hpp"

namespace fugacity::FUGACITY_TARGET {

/// out = A⁻¹ (source + K H in) on one parity, with either term or both. Copies are right-hand sides.
struct SolveLocally {
  using Value = Lane<float>;
  const KrylovState* states;
  EvenOddMatrix<float> matrix;
  int parity;
  SpinorView<float> source;  ///< This and the next may have no data.
  SpinorView<float> in;
  SpinorView<float> out;

  [[nodiscard]] FUGACITY_INLINE bool skips(int copy) const { return !states[copy].takes_part; }
  FUGACITY_INLINE void operator()(int index, int copy) const {
    Spinor<Value> sum{};
    if (source.data != nullptr) sum = source.read(copy, index);
    if (in.data != nullptr) sum += matrix.hopping(in, copy, {parity, index});
    out.write(copy, index, apply_clover(matrix.clover_inverse, {parity, index}, sum));
  }
};

/// |r|², before or after a polynomial.
struct ResidualNorm : KrylovKernel {
  static constexpr int kSums = 1;
  bool is_initial;
  FUGACITY_INLINE Tensor<Value, kSums> operator()(int index, int copy) const { return {norm2(r.read(copy, index))}; }
  FUGACITY_INLINE void finish(int copy, const Tensor<double, kSums>& sums) const {
    (is_initial ? states[copy].initial : states[copy].residual) = sums[0];
  }
};

EvenOddSolver::EvenOddSolver(const Lattice& lattice, const QuarkMatrix& matrix, int batch_size)
    : lattice_(lattice),
      matrix_(matrix),
      p_(lattice.one_parity(batch_size)),
      v_(lattice.one_parity(batch_size)),
      t_(lattice.one_parity(batch_size)),
      shadow_(lattice.one_parity()),
      states_(batch_size),
      reducer_(lattice.both_parities(batch_size)) {
  // The usual shadow vector, the source itself, breaks down on sources with few sites.
  for_each_site(lattice.one_parity(),
                GaussianSpinors<float>{lattice.geometry(), {.purpose = Purpose::solver_shadow}, shadow_.view()});
}

KrylovKernel EvenOddSolver::krylov_work(const RoughSystem& system) const {
  return {.matrix = matrix_.in_single(),
          .diagonal = static_cast<float>(1 + system.shift),
          .states = states_.data(),
          .x = system.correction.parity(kEven),
          .r = system.defect.parity(kEven),
          .p = p_.view(),
          .v = v_.view(),
          .t = t_.view(),
          .odd = system.correction.parity(kOdd),
          .shadow = shadow_.view()};
}

void EvenOddSolver::solve_by(SolverMethod method, const RoughSystem& system, std::span<Attempt> batch) {
  std::vector<KrylovState> states;
  for (const Attempt& attempt : batch) {
    const bool is_relative = attempt.defect_norm == 0;
    states.push_back({.takes_part = attempt.takes_part,
                      .running = attempt.takes_part,
                      .has_relative_target = is_relative,
                      .max_iterations = attempt.max_iterations,
                      .target = std::pow(attempt.reduction * (is_relative ? 1 : attempt.defect_norm), 2)});
  }
  states_.upload(states);

  const KrylovKernel work = krylov_work(system);
  const Range range = lattice_.one_parity(static_cast<int>(batch.size()));
  const SpinorView<float> odd_defect = system.is_schur ? SpinorView<float>{} : system.defect.parity(kOdd);
  if (!system.is_schur) {
    for_each_site(range, SolveLocally{work.states, work.matrix, kOdd, odd_defect, {}, work.odd});
    for_each_site(range, SolveLocally{work.states, work.matrix, kEven, work.r, work.odd, work.r});
  }
  if (system.polynomial.empty()) {
    iterate(method, work, states);
  } else {
    apply_polynomial(system, states);
  }
  for_each_site(range, SolveLocally{work.states, work.matrix, kOdd, odd_defect, work.x, work.odd});

  for (std::size_t i = 0; i < batch.size(); ++i) {
    if (!batch[i].takes_part) continue;
    const KrylovState& end = states[i];
    batch[i].iterations = end.iterations + iterations_for(system.polynomial.size());
    batch[i].residual = end.initial == 0 ? 0 : std::sqrt(end.residual / end.initial);
    batch[i].has_stalled = system.polynomial.empty() && !(end.residual <= end.target);
  }
}

void EvenOddSolver::apply_polynomial(const RoughSystem& system, std::vector<KrylovState>& states) {
  const KrylovKernel work = krylov_work(system);
  const Range range = lattice_.one_parity(static_cast<int>(states.size()));
  if (system.is_unchecked) reduce_and_finish(reducer_, range, ResidualNorm{work, true});
  polynomial::apply(work, range, system.polynomial);
  if (!system.is_unchecked) return;
  reduce_and_finish(reducer_, range, ResidualNorm{work, false});
  states_.download(states);
}

void EvenOddSolver::iterate(SolverMethod method, const KrylovKernel& work, std::vector<KrylovState>& states) {
  const Range range = lattice_.one_parity(static_cast<int>(states.size()));
  reduce_and_finish(reducer_, range, StartIteration{work});
  for (int iteration = 1; std::ranges::any_of(states, &KrylovState::running); ++iteration) {
    if (method == SolverMethod::bicgstab) {
      bicgstab::iterate(work, range, reducer_, iteration);
    } else {
      cg::iterate(work, range, reducer_);
    }
    if (iteration % kIterationsPerCheck == 0) states_.download(states);
  }
}

std::vector<Polynomial> EvenOddSolver::train(const RoughSystem& system, std::span<const double> depths) {
  const KrylovKernel work = krylov_work(system);
  const Range even = lattice_.one_parity();
  states_.upload(std::vector{KrylovState{.running = true}});
  for_each_site(even,
                GaussianSpinors<float>{lattice_.geometry(), {.purpose = Purpose::solver_shadow, .replica = 1}, work.r});
  return polynomial::Training(work.r, even, [&](auto alphas) { polynomial::apply(work, even, alphas); })
      .descend(depths);
}

std::vector<KernelTiming> EvenOddSolver::time_kernels(const RoughSystem& system, int count, int repeats) {
  states_.upload(std::vector(count, KrylovState{.running = true}));
  return time_solver_kernels(krylov_work(system), lattice_.one_parity(count), reducer_, repeats);
}

}  // namespace fugacity::FUGACITY_TARGET
