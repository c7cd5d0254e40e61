// Meson correlators from point sources.
#pragma once

#include <algorithm>
#include <span>

#include "cuda/api/meson_correlators.hpp"
#include "cuda/lattice/slice_sums.hpp"
#include "cuda/observables/mesons/contraction.hpp"
#include "cuda/solvers/workbench.hpp"

namespace fugacity::FUGACITY_TARGET {

/// One for each pair of these quarks, in the order (0, 0), (1, 0), (1, 1). Their benches have one size.
inline std::vector<MesonCorrelators> meson_pairs(std::span<Workbench* const> quarks, const MesonQuery& query) {
  const Lattice& lattice = quarks.front()->lattice();
  const int batch_size = quarks.front()->batch_size();
  const int axis = query.axis;
  const std::span<const int> sites = query.source_sites;
  const auto is_outside = [&](int site) { return site < 0 || site >= lattice.extents().volume(); };
  if (axis < kTime - 1 || axis > kTime || sites.empty() || std::ranges::any_of(sites, is_outside)) {
    throw InputError("mesons need the axis z or t, and sources on the lattice");
  }
  for (Workbench* const bench : quarks) bench->solver().prepare(query.solver);
  const int length = lattice.extents()[axis];
  const auto flavours = static_cast<int>(quarks.size());
  const auto sources = static_cast<int>(sites.size());
  const std::vector<double> zero(length);
  std::vector results(flavours * (flavours + 1) / 2, MesonCorrelators{axis, sources, zero, zero, zero});
  const int columns = kColourSpin * sources;
  // A contraction needs the four spins of one colour at once.
  const int held = std::clamp(batch_size / 4 * 4, 4, columns);
  const SpinorField<double> propagators(lattice.both_parities(flavours * held));
  const auto columns_from = [&](int flavour, int column) {
    return propagators.view().from(layer_of(flavour * held + column, kEven));
  };
  const Buffer<int> source_sites(sites);
  SliceSums slice_sums(lattice, axis);

  const auto contract = [&](MesonCorrelators& result, SpinorView<double> quark, SpinorView<double> partner,
                            int origin) {
    const auto add = [&](std::vector<double>& correlator, double weight, SpinMatrix sink, SpinMatrix source) {
      const auto sums = slice_sums(Contraction{quark, partner, sink, source});
      for (int n = 0; n < length; ++n) correlator[n] += weight / sources * sums[(origin + n) % length][0];
    };
    add(result.pseudoscalar, 1, {}, {});
    add(result.axial, -1, SpinMatrix::gamma(axis), {});
    for (int k = 0; k < axis; ++k) {
      add(result.vector, 1.0 / axis, SpinMatrix::gamma5() * SpinMatrix::gamma(k),
          SpinMatrix::gamma(k) * SpinMatrix::gamma5());
    }
  };
  for (int first = 0; first < columns; first += held) {
    const int count = std::min(held, columns - first);
    auto result = results.begin();
    for (int flavour = 0; flavour < flavours; ++flavour) {
      Workbench& bench = *quarks[flavour];
      for (int done = 0; done < count; done += batch_size) {
        const int batch = std::min(batch_size, count - done);
        for_each_site(lattice.both_parities(batch),
                      WritePointSources{lattice.geometry(), source_sites.data(), first + done, bench.source()});
        bench.solver().solve(columns_from(flavour, done), bench.source(), batch, query.solver);
      }
      for (int partner = 0; partner <= flavour; ++partner, ++result) {
        for (int column = 0; column < count; column += 4) {
          contract(*result, columns_from(flavour, column), columns_from(partner, column),
                   sites[(first + column) / kColourSpin] / lattice.extents().stride(axis));
        }
      }
    }
  }
  return results;
}

inline MesonCorrelators compute(Workbench& bench, const MesonQuery& query) {
  return meson_pairs(std::array{&bench}, query).front();
}

inline StrangeMesonQuery::Answer compute(const Links& links, const StrangeMesonQuery& query) {
  constexpr int kSpins = 4;
  QuarkMatrix light(links.lattice(), query.action.of(Flavour::light));
  QuarkMatrix strange(links.lattice(), query.action.of(Flavour::strange));
  light.follow(links);
  strange.follow(links);
  Workbench light_bench(links.lattice(), light, kSpins);
  Workbench strange_bench(links.lattice(), strange, kSpins);
  const std::vector<MesonCorrelators> pairs = meson_pairs(std::array{&light_bench, &strange_bench}, query.mesons);
  return {pairs[0], {pairs[1], pairs[2]}};
}

}  // namespace fugacity::FUGACITY_TARGET
