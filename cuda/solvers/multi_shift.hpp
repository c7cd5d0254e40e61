// Conjugate gradients for (Q² + σ_k) x_k = b with all σ_k at once (Jegerlehner, hep-lat/9612014).
// The iteration runs on Q² alone. The residual of each pole is ζ_k times its residual r.
#pragma once

#include <span>
#include <vector>

#include "cuda/api/rational_function.hpp"
#include "cuda/api/solver_settings.hpp"
#include "cuda/dirac/hermitian_schur.hpp"
#include "cuda/solvers/ritz_values.hpp"
#include "cuda/targets/reducer.hpp"

namespace fugacity::FUGACITY_TARGET {

struct Pole {
  double shift;
  double tolerance;  ///< The tolerance of the pole's residual, relative to |b|.
  /// If an error counts only through its product with a function f(Q) b, then only the part of f(Q) b beyond the Krylov
  /// space weighs it. That is the unshifted residual, but no less than this.
  double least_weight = 1;
  Tensor<double, 2> in_sums{};  ///< The factors of the pole's solution in MultiShiftSolver::sums.
};

struct MultiShiftOutcome {
  bool has_converged = false;
  int iterations = 0;
  double source_norm2 = 0;
  /// The quadratic forms b† x_k. The error of each is below |r_k|² over the lowest eigenvalue of Q² + σ_k.
  std::vector<double> forms{};
};

struct MultiShiftState;

class MultiShiftSolver {
 public:
  explicit MultiShiftSolver(const Lattice& lattice);

  /// Finds every x_k. `directions` is scratch. It and `solutions` have a layer for each pole.
  template <class Real>
  MultiShiftOutcome solve(const HermitianSchur<Real>& q, SpinorView<double> source, std::span<const Pole> poles,
                          SpinorView<Real> solutions, SpinorView<Real> directions, int max_iterations);
  /// Finds only two weighted sums of the solutions, which halves the traffic.
  MultiShiftOutcome sums(const HermitianSchur<double>& q, SpinorView<double> source, std::span<const Pole> poles,
                         SpinorView<double> two_sums, SpinorView<double> directions, int max_iterations);
  /// Finds only the forms b† x_k. The poles share one allowance: Σ_k (residual_k / tolerance_k)² ≤ 1.
  MultiShiftOutcome forms(const HermitianSchur<double>& q, SpinorView<double> source, std::span<const Pole> poles,
                          int max_iterations);

  /// The range of the eigenvalues of |Q|, from the Ritz values of the last solve.
  [[nodiscard]] SpectralRange spectrum() const;
  [[nodiscard]] const SolverStatistics& statistics() const { return statistics_; }

 private:
  /// Calls follow(state, r, is_after_last_step) before each step and after the last.
  template <class Real, class Follow>
  MultiShiftOutcome iterate(const HermitianSchur<Real>& q, SpinorView<double> source, MultiShiftState state,
                            const Follow& follow);

  const Lattice& lattice_;
  SpinorField<double> work_;
  Buffer<MultiShiftState> state_;
  Buffer<ConjugateStep> steps_;
  Reducer reducer_;
  int last_iterations_ = 0;
  SolverStatistics statistics_;
};

/// Writes ψ_o = K A_oo⁻¹ H_oe ψ_e. Layers are right-hand sides. The kernel does nothing unless `gate` is null or true.
template <class Real>
struct WriteOddPart {
  using Value = Lane<Real>;
  const bool* gate;
  HermitianSchur<Real> q;
  SpinorView<Real> even, odd;

  [[nodiscard]] FUGACITY_INLINE bool skips(int /*layer*/) const { return gate != nullptr && !*gate; }
  FUGACITY_INLINE void operator()(int index, int layer) const {
    odd.prefetch_next(layer, index);
    odd.write(layer, index, q.odd_part(even, layer, index));
  }
};

}  // namespace fugacity::FUGACITY_TARGET
