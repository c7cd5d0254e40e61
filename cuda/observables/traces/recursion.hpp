// The derivatives of ln det M from one batch of noise sources.
#pragma once

#include <span>
#include <vector>

#include "cuda/api/queries/densities.hpp"
#include "cuda/observables/traces/trace_kernels.hpp"
#include "cuda/solvers/workbench.hpp"

namespace fugacity::FUGACITY_TARGET {

class TraceRecursion {
 public:
  /// The recursion works on the workbench with the number `bench`.
  TraceRecursion(Workbenches& benches, int bench, int max_order);

  /// Writes the noise η of each source to its slot of `out`.
  template <class Real>
  void write_noise(std::span<const Source> sources, SpinorView<Real> out) {
    sources_.upload(sources);
    for_each_site(lattice_.both_parities(static_cast<int>(sources.size())), WriteNoise<Real>{noise_kernel(), out});
  }
  /// Does the work of Quarks::traces_and_densities for at most one batch. `traces` has room for each source.
  void traces(std::span<const Source> sources, int order, const SolverSettings& settings, SourceTraces* traces,
              DensitySums* densities);

 private:
  /// Returns for each source whether its solves have succeeded, as they always do in double precision.
  template <class Real>
  std::vector<bool> recursion(std::span<const Source> sources, int order, const SolverSettings& settings,
                              SourceTraces* traces, DensitySums* densities);
  /// Adds to `densities` the terms of those sources of the last recursion whose solves have succeeded.
  void add_densities(std::span<const Source> sources, const std::vector<bool>& successes, int order,
                     DensitySums& densities);
  [[nodiscard]] NoiseKernel noise_kernel() const { return {sources_.data(), phases_.view(), lattice_.geometry()}; }

  Workbench& bench_;
  const Lattice& lattice_;
  const QuarkMatrix& matrix_;
  Buffer<Source> sources_;
  Field<Complex, double> phases_;  ///< The phase of the noise at each site, and 0 where there is no noise.
  SpinorField<double> hops_;       ///< The time hops of each x_k, as [k][source][parity].
  std::ptrdiff_t per_solve_;       ///< The entries of `by_site_` for one k.
  Buffer<Overlaps> by_site_;       ///< [k][source][lexicographic number], valid where the source has noise.
  Buffer<double> densities_;       ///< [n - 1][spatial site]
  Reducer reducer_;
};

}  // namespace fugacity::FUGACITY_TARGET
