// Meson correlators from point sources.
#pragma once

#include <algorithm>
#include <numeric>
#include <span>

#include "cuda/api/meson_correlators.hpp"
#include "cuda/lattice/slice_sums.hpp"
#include "cuda/observables/mesons/contraction.hpp"
#include "cuda/solvers/workbench.hpp"

namespace fugacity::FUGACITY_TARGET {

inline constexpr int kSpins = 4;

/// The correlators of each pair of these flavours, in the order (0, 0), (1, 0), (1, 1). Their workbenches have one
/// size. The benches share out the columns of the propagators. All threads then contract them together, in the order of
/// the columns, so the sums depend on neither threads nor batches.
inline std::vector<MesonCorrelators> meson_pairs(std::span<Workbenches* const> quarks, const MesonQuery& query) {
  const Lattice& lattice = quarks.front()->lattice();
  const int axis = query.axis;
  const std::span<const int> sites = query.source_sites;
  const auto is_outside = [&](int site) { return site < 0 || site >= lattice.extents().volume(); };
  if (axis < kTime - 1 || axis > kTime || sites.empty() || std::ranges::any_of(sites, is_outside)) {
    throw InputError("mesons need the axis z or t, and sources on the lattice");
  }
  // The search for polynomials frees its vectors before the propagators take their memory.
  for (Workbenches* const benches : quarks) (*benches)[0].solver.prepare(query.solver);
  const int length = lattice.extents()[axis];
  const auto flavours = static_cast<int>(quarks.size());
  const auto sources = static_cast<int>(sites.size());
  const int pairs = flavours * (flavours + 1) / 2;
  std::vector<double> by_source(std::size_t{3} * length * pairs * sources);
  if (!query.by_source.empty() && query.by_source.size() != by_source.size())
    throw InputError("the room for the mesons of each source has the wrong size");
  const int columns = kColourSpin * sources;
  // A contraction needs the four spins of one colour at once, and every bench should get equally many columns.
  const Division size = quarks.front()->size();
  const int unit = std::lcm(kSpins, size.benches);
  const int wanted = std::min(columns, std::max(1, size.benches * size.batch / unit) * unit);
  const int held = std::max(1, quarks.front()->fitting(wanted, flavours) / kSpins) * kSpins;
  const SpinorField<double> propagators(lattice.both_parities(flavours * held));
  const auto columns_from = [&](int flavour, int column) {
    return propagators.view().from(layer_of(flavour * held + column, kEven));
  };
  const Buffer<int> source_sites(sites);
  SliceSums slice_sums(lattice, axis);

  const auto contract = [&](int source, int pair, SpinorView<double> quark, SpinorView<double> partner) {
    const int origin = sites[source] / lattice.extents().stride(axis);
    const auto add = [&](int channel, double weight, SpinMatrix at_sink, SpinMatrix at_source) {
      const auto sums = slice_sums(Contraction{quark, partner, at_sink, at_source});
      const int start = ((source * pairs + pair) * 3 + channel) * length;
      for (int n = 0; n < length; ++n) by_source[start + n] += weight * sums[(origin + n) % length][0];
    };
    add(0, 1, {}, {});
    for (int k = 0; k < axis; ++k)
      add(1, 1.0 / axis, SpinMatrix::gamma5() * SpinMatrix::gamma(k), SpinMatrix::gamma(k) * SpinMatrix::gamma5());
    add(2, -1, SpinMatrix::gamma(axis), {});
  };
  for (int first = 0; first < columns; first += held) {
    const int count = std::min(held, columns - first);
    for (int flavour = 0, pair = 0; flavour < flavours; ++flavour) {
      Workbenches& benches = *quarks[flavour];
      benches.share_out(count, benches.divide(count), query.solver, [&](int bench, int done, int batch) {
        const SpinorView<double> source = benches[bench].source.view();
        for_each_site(lattice.both_parities(batch),
                      WritePointSources{lattice.geometry(), source_sites.data(), first + done, source});
        benches[bench].solver.solve(columns_from(flavour, done), source, batch, query.solver);
      });
      for (int partner = 0; partner <= flavour; ++partner, ++pair) {
        for (int column = 0; column < count; column += kSpins)
          contract((first + column) / kColourSpin, pair, columns_from(flavour, column), columns_from(partner, column));
      }
    }
  }
  if (!query.by_source.empty()) std::ranges::copy(by_source, query.by_source.begin());
  return mean_over_sources(by_source, sources, axis, length);
}

inline MesonCorrelators compute(Workbenches& benches, const MesonQuery& query) {
  return meson_pairs(std::array{&benches}, query).front();
}

inline StrangeMesonQuery::Answer compute(const Links& links, const StrangeMesonQuery& query) {
  // The threads split a batch of four columns. All work on one bench if their own would lack columns or memory.
  const Lattice& lattice = links.lattice();
  const int threads = independent_threads(lattice.device());
  const bool is_shared = threads <= kColourSpin * std::ssize(query.mesons.source_sites) &&
                         2 * quarks_memory(lattice.extents(), 1, threads) <= kUsableShare * lattice.free_bytes();
  const Division size = is_shared ? Division{threads, std::max(1, kSpins / threads)} : Division{1, kSpins};
  Workbenches light(links, query.action.of(Flavour::light), size);
  Workbenches strange(links, query.action.of(Flavour::strange), size);
  const std::vector<MesonCorrelators> pairs = meson_pairs(std::array{&light, &strange}, query.mesons);
  return {pairs[0], {pairs[1], pairs[2]}};
}

}  // namespace fugacity::FUGACITY_TARGET
