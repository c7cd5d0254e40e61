// A solver with the fields of one batch of sources. Several can work on one matrix at once.
#pragma once

#include <span>
#include <vector>

#include "cuda/solvers/solver.hpp"

namespace fugacity::FUGACITY_TARGET {

/// Its methods are those of Quarks, for at most `batch_size` sources.
class Workbench {
 public:
  Workbench(const Lattice& lattice, const QuarkMatrix& matrix, int max_order, int batch_size);

  QuarkField apply(const QuarkField& psi);
  void solve(std::span<const QuarkField> sources, const SolverSettings& settings, std::span<QuarkField> solutions);
  QuarkField noise(const Source& source);
  void traces(std::span<const Source> sources, int order, const SolverSettings& settings,
              std::span<SourceTraces> traces);
  MesonCorrelators mesons(int axis, std::span<const int> source_sites, const SolverSettings& settings);
  std::vector<KernelTiming> time_kernels(int repeats);

  [[nodiscard]] Solver& solver() { return solver_; }
  [[nodiscard]] const Solver& solver() const { return solver_; }

 private:
  template <class Real>
  void write_noise(std::span<const Source> sources, SpinorView<Real> out);
  /// Returns for each source whether its solves have succeeded, as they always do in double precision.
  template <class Real>
  std::vector<bool> recursion(std::span<const Source> sources, int order, const SolverSettings& settings,
                              std::span<SourceTraces> traces);

  const Lattice& lattice_;
  const QuarkMatrix& matrix_;
  int batch_size_;
  Solver solver_;
  Buffer<Source> sources_;
  Field<Complex, double> phases_;  ///< Of the noise, and 0 beside it.
  SpinorField<double> source_;
  SpinorField<double> solution_;
  SpinorField<double> hops_;  ///< [k][source][parity]
  Reducer reducer_;
};

}  // namespace fugacity::FUGACITY_TARGET
