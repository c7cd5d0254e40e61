// Meson correlators from point sources.
#pragma once

#include <algorithm>
#include <span>

#include "cuda/api/meson_correlators.hpp"
#include "cuda/lattice/slice_sums.hpp"
#include "cuda/observables/mesons/contraction.hpp"
#include "cuda/solvers/workbench.hpp"

namespace fugacity::FUGACITY_TARGET {

inline MesonCorrelators compute(Workbench& bench, const MesonQuery& query) {
  const Lattice& lattice = bench.lattice();
  const int axis = query.axis;
  const std::span<const int> sites = query.source_sites;
  const auto is_outside = [&](int site) { return site < 0 || site >= lattice.extents().volume(); };
  if (axis < kTime - 1 || axis > kTime || sites.empty() || std::ranges::any_of(sites, is_outside)) {
    throw InputError("mesons need the axis z or t, and sources on the lattice");
  }
  bench.solver().prepare(query.solver);
  const int length = lattice.extents()[axis];
  const std::vector<double> zero(length);
  MesonCorrelators result{axis, static_cast<int>(sites.size()), zero, zero, zero};
  const int columns = kColourSpin * result.sources;
  // A contraction needs the four spins of one colour at once.
  const int held = std::clamp(bench.batch_size() / 4 * 4, 4, columns);
  const SpinorField<double> propagators(lattice.both_parities(held));
  const Buffer<int> source_sites(sites);
  SliceSums slice_sums(lattice, axis);

  for (int first = 0; first < columns; first += held) {
    const int count = std::min(held, columns - first);
    for (int done = 0; done < count; done += bench.batch_size()) {
      const int batch = std::min(bench.batch_size(), count - done);
      for_each_site(lattice.both_parities(batch),
                    WritePointSources{lattice.geometry(), source_sites.data(), first + done, bench.source()});
      bench.solver().solve(propagators.view().from(layer_of(done, kEven)), bench.source(), batch, query.solver);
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
