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
  double tolerance;  ///< Of its residual, relative to |b|.
};

/// Layers are poles. Without data, only the forms b† x_k are found.
template <class Real>
struct PoleFields {
  SpinorView<Real> solutions{};
  SpinorView<Real> directions{};  ///< Scratch.
};

struct MultiShiftOutcome {
  bool has_converged = false;
  int iterations = 0;
  double source_norm2 = 0;
  /// b† x_k. Its error is below |r_k|² over the lowest eigenvalue of Q² + σ_k.
  std::vector<double> forms{};
};

struct MultiShiftState;

class MultiShiftSolver {
 public:
  explicit MultiShiftSolver(const Lattice& lattice);

  template <class Real>
  MultiShiftOutcome solve(const HermitianSchur<Real>& q, SpinorView<double> source, std::span<const Pole> poles,
                          const PoleFields<Real>& fields, int max_iterations);

  /// Of |Q|, by the last solve.
  [[nodiscard]] SpectralRange spectrum() const;
  [[nodiscard]] const SolverStatistics& statistics() const { return statistics_; }

 private:
  const Lattice& lattice_;
  SpinorField<double> work_;
  Buffer<MultiShiftState> state_;
  Buffer<ConjugateStep> steps_;
  Reducer reducer_;
  int last_iterations_ = 0;
  SolverStatistics statistics_;
};

/// Layers are right-hand sides. It does nothing unless `gate` is null or true.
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
