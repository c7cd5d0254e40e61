// tr M⁻¹, its derivatives in μ, and tr M⁻².
//
// A source in the chiral basis has γ_5 η = s η with s = ±1, so γ_5-hermiticity gives η† M⁻¹ = s x_0† γ_5. With the
// series of traces/trace_kernels.hpp, η† x_k is then s x_0† γ_5 times the source of x_k, which need not be solved.
#pragma once

#include <algorithm>
#include <deque>

#include "cuda/api/queries/scalar_traces.hpp"
#include "cuda/observables/condensate/scalar_kernels.hpp"
#include "cuda/solvers/workbench.hpp"

namespace fugacity::FUGACITY_TARGET {

/// Adds to `densities` the terms of order k + 1 that ChiralOverlaps has kept. `on_device` holds the same sources.
inline void add_scalar_densities(const Lattice& lattice, std::span<const Source> sources, const Source* on_device,
                                 const double* by_site, int k, DensitySums& densities) {
  const int sites = lattice.extents().spatial_volume();
  const Buffer<double> density(sites);
  std::vector<double> part(static_cast<std::size_t>(densities.orders()) * sites);
  for (int first = 0, end = 1; first < std::ssize(sources); first = end++) {
    const int replica = sources[first].noise.replica;
    while (end < std::ssize(sources) && sources[end].noise.replica == replica) ++end;
    for_each_site({sites, 1},
                  SumScalarDensity{on_device + first, end - first, lattice.geometry(),
                                   by_site + std::ptrdiff_t{first} * lattice.extents().volume(), k, density.data()});
    density.download(std::span(part).subspan(static_cast<std::size_t>(k) * sites, sites));
    densities.add(replica, part);
  }
}

/// What one workbench needs for the scalar traces of a batch, beside its own fields.
struct ScalarFields {
  Buffer<Source> sources;
  Field<Complex, double> phases;
  SpinorField<double> first_solution, hops;
  Buffer<double> by_site;
  Reducer reducer;

  ScalarFields(const Lattice& lattice, int batch, int orders, bool has_densities)
      : sources(batch),
        phases(lattice.both_parities(batch)),
        first_solution(lattice.both_parities(batch)),
        hops(lattice.both_parities(batch * orders)),
        by_site(static_cast<std::size_t>(has_densities ? batch : 0) * lattice.extents().volume()),
        reducer(lattice.both_parities(batch)) {}
};

inline std::vector<ScalarTraces> compute(Workbenches& benches, const ScalarQuery& query) {
  if (std::ranges::any_of(query.sources, &Source::forward_spin))
    throw InputError("scalar traces need sources in the chiral basis");
  const Lattice& lattice = benches.lattice();
  const int orders = query.with_derivatives ? 2 : 0;
  const int density_orders = query.densities == nullptr ? 0 : std::min(query.densities->orders(), 1 + orders / 2);
  const auto total = static_cast<int>(query.sources.size());
  const Division division = benches.divide(benches.fitting(total, 2 + orders));
  std::deque<ScalarFields> fields;
  for (int n = 0; n < division.benches; ++n) fields.emplace_back(lattice, division.batch, orders, density_orders > 0);

  std::vector<ScalarTraces> traces(total);
  benches.share_out(total, division, query.solver, [&](int bench, int first, int count) {
    auto& [sources, phases, first_solution, hops, by_site, reducer] = fields[bench];
    const SpinorView<double> source = benches[bench].source.view();
    const NoiseKernel noise{sources.data(), phases.view(), lattice.geometry()};
    const Range range = lattice.both_parities(count);
    sources.upload(query.sources.subspan(first, count));
    for_each_site(range, WriteNoise<double>{noise, source});
    for (int k = 0; k <= orders; ++k) {
      const SpinorView<double> solution = k == 0 ? first_solution.view() : benches[bench].solution.view();
      if (k < 2) benches[bench].solver.solve(solution, source, count, query.solver);
      const auto sums = reducer.sum_each_layer(range, ChiralOverlaps{first_solution.view(), source, lattice.geometry(),
                                                                     k, k < density_orders ? by_site.data() : nullptr});
      if (k < density_orders)
        add_scalar_densities(lattice, query.sources.subspan(first, count), sources.data(), by_site.data(), k,
                             *query.densities);
      for (int i = 0; i < count; ++i) {
        const double sign = chirality(query.sources[first + i]);
        const auto sum = [&](int part) {
          return sign * (sums[layer_of(i, kEven)][part] + sums[layer_of(i, kOdd)][part]);
        };
        ScalarTraces& own = traces[first + i];
        if (k == 0) own = {sum(0), sum(2)};
        if (k == 1) own.first_derivative = sum(1);
        if (k == 2) own.second_derivative = 2 * sum(0);
      }
      if (k == orders) break;
      reducer.keep_sums(range, TimeHops<double>{noise, benches.matrix().in_double().hopping, solution, true,
                                                hops.view().from(k * range.layers), nullptr});
      for_each_site(range, NextSource<double>{hops.view(), range.layers, k + 1, source});
    }
  });
  return traces;
}

}  // namespace fugacity::FUGACITY_TARGET
