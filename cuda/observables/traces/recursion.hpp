// The derivatives of ln det M from one batch of noise sources.
#pragma once

#include <span>
#include <vector>

#include "cuda/solvers/workbench.hpp"

namespace fugacity::FUGACITY_TARGET {

class TraceRecursion {
 public:
  TraceRecursion(Workbench& bench, int max_order);

  /// Leaves η in the bench's source.
  void write_noise(const Source& source);
  /// As Quarks::traces, for at most one batch.
  void traces(std::span<const Source> sources, int order, const SolverSettings& settings,
              std::span<SourceTraces> traces);

 private:
  template <class Real>
  void write_noise(std::span<const Source> sources, SpinorView<Real> out);
  /// Returns for each source whether its solves have succeeded, as they always do in double precision.
  template <class Real>
  std::vector<bool> recursion(std::span<const Source> sources, int order, const SolverSettings& settings,
                              std::span<SourceTraces> traces);

  Workbench& bench_;
  const Lattice& lattice_;
  Buffer<Source> sources_;
  Field<Complex, double> phases_;  ///< Of the noise, and 0 beside it.
  SpinorField<double> hops_;       ///< [k][source][parity]
  Reducer reducer_;
};

}  // namespace fugacity::FUGACITY_TARGET
