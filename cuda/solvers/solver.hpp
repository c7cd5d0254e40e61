// Solves the quark matrix for a batch of sources in mixed precision.
#pragma once

#include <complex>
#include <map>
#include <vector>

#include "cuda/solvers/quark_matrix.hpp"

namespace fugacity::FUGACITY_TARGET {

struct KrylovState;
struct KrylovKernel;
struct CycleOrders;

/// Every decision is taken per source, so a solution does not depend on its neighbours in the batch.
class Solver {
 public:
  Solver(const Lattice& lattice, const QuarkMatrix& matrix, int batch_size);

  /// Finds polynomials that speed up all later solves with these settings and no shift. That costs about three
  /// solves, once. The matrix must not change afterwards.
  void prepare(const SolverSettings& settings);

  /// Solves (M + shift A_ee) x = b for the first `count` objects of fields over the whole lattice.
  /// The Schur complement of that matrix is Â + shift.
  void solve(SpinorView<double> solution, SpinorView<double> source, int count, const SolverSettings& settings,
             double shift = 0);

  /// Where solve_schur_roughly takes its source from, on the even sites.
  [[nodiscard]] SpinorView<float> rough_source() const { return defect_.view().parity(kEven); }
  /// Solves (Â + shift) x = rough_source() on the 16-bit matrix alone, until the iteration's own residual meets the
  /// tolerance. x is the even half of `solution`, whose odd half is overwritten. Returns false if the iteration stalls.
  [[nodiscard]] bool solve_schur_roughly(SpinorView<float> solution, const SolverSettings& settings, double shift);

  /// out = (M + shift A_ee) in, for one object.
  void apply(SpinorView<double> out, SpinorView<double> in, double shift = 0);

  /// Overwrites `out`. Both fields have `count` objects.
  std::vector<KernelTiming> time_kernels(SpinorView<double> out, SpinorView<double> in, int count, int repeats);

  [[nodiscard]] const SolverStatistics& statistics() const { return statistics_; }

 private:
  struct Progress;
  struct Problem;
  using Polynomial = std::vector<std::complex<double>>;  ///< The reciprocals of its roots.

  void measure_defects(const Problem& problem, std::vector<Progress>& batch);
  void accept_iterated_defects(const Problem& problem, std::vector<Progress>& batch);
  void correct(const Problem& problem, const Polynomial& polynomial, std::vector<Progress>& batch);
  void apply_polynomial(const Problem& problem, const Polynomial& polynomial, std::vector<Progress>& batch);
  void iterate(SolverMethod method, const Problem& problem, std::vector<Progress>& batch);
  void run_iterations(SolverMethod method, const KrylovKernel& work, std::vector<KrylovState>& states);
  [[nodiscard]] KrylovKernel krylov_work(double shift) const;
  void send_orders(const std::vector<Progress>& batch);

  const Lattice& lattice_;
  const QuarkMatrix& matrix_;
  SpinorField<float> defect_;      ///< Its even half is the iterations' r.
  SpinorField<float> correction_;  ///< Its even half is their x, and its odd half holds the first hop.
  SpinorField<float> p_, v_, t_;
  SpinorField<float> shadow_;
  Buffer<KrylovState> states_;
  Buffer<CycleOrders> orders_;
  Reducer reducer_;
  std::map<double, std::vector<Polynomial>> polynomials_;  ///< By tolerance, one for each cycle.
  SolverStatistics statistics_;
};

}  // namespace fugacity::FUGACITY_TARGET
