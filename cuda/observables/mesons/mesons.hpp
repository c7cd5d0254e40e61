// Meson correlators from point sources.
#pragma once

#include <algorithm>
#include <span>

#include "cuda/lattice/slice_sums.hpp"
#include "cuda/observables/mesons/contraction.hpp"
#include "cuda/solvers/solver.hpp"

namespace fugacity::FUGACITY_TARGET {

/// The solver, with a field for the sources of its batch.
struct BatchedSolver {
  Solver& solver;
  SpinorView<double> sources;
  int batch_size;
};

inline MesonCorrelators correlate_mesons(const Lattice& lattice, const BatchedSolver& batched, int axis,
                                         std::span<const int> sites, const SolverSettings& settings) {
  const int length = lattice.extents()[axis];
  const std::vector<double> zero(length);
  MesonCorrelators result{axis, static_cast<int>(sites.size()), zero, zero, zero};
  const int columns = kColourSpin * result.sources;
  // A contraction needs the four spins of one colour at once.
  const int held = std::clamp(batched.batch_size / 4 * 4, 4, columns);
  const SpinorField<double> propagators(lattice.both_parities(held));
  const Buffer<int> source_sites(sites);
  SliceSums slice_sums(lattice, axis);

  for (int first = 0; first < columns; first += held) {
    const int count = std::min(held, columns - first);
    for (int done = 0; done < count; done += batched.batch_size) {
      const int batch = std::min(batched.batch_size, count - done);
      for_each_site(lattice.both_parities(batch),
                    WritePointSources{lattice.geometry(), source_sites.data(), first + done, batched.sources});
      batched.solver.solve(propagators.view().from(layer_of(done, kEven)), batched.sources, batch, settings);
    }
    for (int column = 0; column < count; column += 4) {
      const int origin = sites[(first + column) / kColourSpin] / lattice.extents().stride(axis);
      const auto add = [&](std::vector<double>& correlator, double weight, SpinMatrix sink, SpinMatrix source) {
        const auto sums = slice_sums(Contraction{propagators.view().from(layer_of(column, kEven)), sink, source});
        for (int n = 0; n < length; ++n) correlator[n] += weight / result.sources * sums[(origin + n) % length][0];
      };
      add(result.pseudoscalar, 1, {}, {});
      add(result.axial, -1, SpinMatrix::gamma(axis), {});
      for (int k = 0; k < axis; ++k) {
        add(result.vector, 1.0 / axis, SpinMatrix::gamma5() * SpinMatrix::gamma(k),
            SpinMatrix::gamma(k) * SpinMatrix::gamma5());
      }
    }
  }
  return result;
}

}  // namespace fugacity::FUGACITY_TARGET
