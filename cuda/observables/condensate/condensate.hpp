// tr M⁻¹, its derivatives in μ, and tr M⁻².
//
// A source in the chiral basis has γ_5 η = s η with s = ±1, so γ_5-hermiticity gives η† M⁻¹ = s x_0† γ_5. With the
// series of traces/trace_kernels.hpp, η† x_k is then s x_0† γ_5 times the source of x_k, which need not be solved.
#pragma once

#include <algorithm>

#include "cuda/api/queries/scalar_traces.hpp"
#include "cuda/observables/condensate/scalar_kernels.hpp"
#include "cuda/solvers/workbench.hpp"

namespace fugacity::FUGACITY_TARGET {

/// Adds the terms of order k + 1 that ChiralOverlaps has kept. `on_device` holds the same sources.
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

inline std::vector<ScalarTraces> compute(Workbench& bench, const ScalarQuery& query) {
  if (std::ranges::any_of(query.sources, &Source::forward_spin))
    throw InputError("scalar traces need sources in the chiral basis");
  const Lattice& lattice = bench.lattice();
  const int orders = query.with_derivatives ? 2 : 0;
  const double fitting =
      kUsableShare * lattice.free_bytes() / ((2.0 + orders) * sizeof(Spinor<double>) * lattice.extents().volume());
  const int held =
      std::clamp(static_cast<int>(std::min(fitting, static_cast<double>(query.sources.size()))), 1, bench.batch_size());
  Buffer<Source> sources(held);
  const Field<Complex, double> phases(lattice.both_parities(held));
  const SpinorField<double> first_solution(lattice.both_parities(held));
  const SpinorField<double> hops(lattice.both_parities(held * orders));
  const NoiseKernel noise{sources.data(), phases.view(), lattice.geometry()};
  const int density_orders = query.densities == nullptr ? 0 : std::min(query.densities->orders(), 1 + orders / 2);
  const Buffer<double> by_site(static_cast<std::size_t>(density_orders > 0 ? held : 0) * lattice.extents().volume());
  Reducer reducer(lattice.both_parities(held));
  bench.solver().prepare(query.solver);

  std::vector<ScalarTraces> traces(query.sources.size());
  for (int first = 0; first < std::ssize(traces); first += held) {
    const int count = std::min(held, static_cast<int>(traces.size()) - first);
    const Range range = lattice.both_parities(count);
    sources.upload(query.sources.subspan(first, count));
    for_each_site(range, WriteNoise<double>{noise, bench.source()});
    for (int k = 0; k <= orders; ++k) {
      const SpinorView<double> solution = k == 0 ? first_solution.view() : bench.solution();
      if (k < 2) bench.solver().solve(solution, bench.source(), count, query.solver);
      const auto sums =
          reducer.sum_each_layer(range, ChiralOverlaps{first_solution.view(), bench.source(), lattice.geometry(), k,
                                                       k < density_orders ? by_site.data() : nullptr});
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
      reducer.keep_sums(range, TimeHops<double>{noise, bench.matrix().in_double().hopping, solution, true,
                                                hops.view().from(k * range.layers), nullptr});
      for_each_site(range, NextSource<double>{hops.view(), range.layers, k + 1, bench.source()});
    }
  }
  return traces;
}

}  // namespace fugacity::FUGACITY_TARGET
