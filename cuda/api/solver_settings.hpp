// How the quark matrix is to be solved, and what the solves have cost.
#pragma once

#include <algorithm>
#include <cstdint>

namespace fugacity {

enum class SolverMethod {
  bicgstab,  ///< BiCGStab, after GMRES polynomials and, on a CPU, SSOR. A source goes over to CG after a stall.
  cg,        ///< Conjugate gradients on the normal equations.
};

/// A solve ends when |b - M x| ≤ tolerance × |b| in double precision. Otherwise it throws ComputationError.
struct SolverSettings {
  double tolerance = 1e-10;
  int max_iterations = 10000;
  SolverMethod method = SolverMethod::bicgstab;
  /// Marks the "loose" solves of the truncated solver method, for traces whose bias is corrected. From a tolerance of
  /// 5e-4 up, such solves use the 16-bit matrix alone, whose rounding is about 5e-5. The tolerance is the aim of the
  /// preconditioned residual, which a source may miss a little.
  bool is_loose = false;
};

/// The totals of all solves since the Quarks or Dynamics were made.
struct SolverStatistics {
  std::int64_t solves = 0;
  std::int64_t iterations = 0;
  double worst_residual = 0;  ///< The largest relative residual that ended a solve.
  double seconds = 0;
  double preparation_seconds = 0;  ///< The time spent on finding polynomials; not part of `seconds`.

  SolverStatistics& operator+=(const SolverStatistics& other) {
    solves += other.solves;
    iterations += other.iterations;
    worst_residual = std::max(worst_residual, other.worst_residual);
    seconds += other.seconds;
    preparation_seconds += other.preparation_seconds;
    return *this;
  }
};

/// One launch of a solver kernel. The counts are per site and right-hand side.
struct KernelTiming {
  const char* name;
  double flops;
  double vector_bytes;  ///< Each vector is counted once, as if the caches caught every repeated read.
  double matrix_bytes;  ///< The sources of a batch share these bytes.
  double sites = 0;     ///< The sites of one right-hand side.
  double seconds = 0;
  int sources = 1;  ///< The right-hand sides in the launch.
};

}  // namespace fugacity
