// The derivatives of ln det M by K and c_SW.
//
// M - 1 is linear in K, so with x = M⁻¹ η the first is η† (η - x) / K. The second is η† (∂A/∂c_SW) x.
#pragma once

#include <deque>

#include "cuda/api/queries/determinant_slopes.hpp"
#include "cuda/observables/traces/trace_kernels.hpp"
#include "cuda/solvers/workbench.hpp"

namespace fugacity::FUGACITY_TARGET {

/// Sums Re η† (η - x) and Re η† (A - 1) x, with the clover term A at c_SW = 1. Slots are sources.
struct SlopeOverlaps {
  using Value = Lane<double>;
  static constexpr int kSums = 2;
  CloverTerm<double> clover;
  SpinorView<double> noise;
  SpinorView<double> solution;

  FUGACITY_INLINE Tensor<Value, kSums> operator()(int index, int layer) const {
    Tensor<Value, kSums> sums{};
    FUGACITY_KEEP_LOOP
    for (int chirality = 0; chirality < 2; ++chirality) {
      HalfSpinor<Value> eta;
      HalfSpinor<Value> x;
      FUGACITY_UNROLL
      for (int k = 0; k < kBlockSize; ++k) {
        eta[k / 3][k % 3] = noise.component(layer, index, kBlockSize * chirality + k);
        x[k / 3][k % 3] = solution.component(layer, index, kBlockSize * chirality + k);
      }
      if (!any_lane(norm2(eta))) continue;
      const HalfSpinor<Value> with_clover = apply_block<Value>(clover.block(site_of(index, layer), chirality), x);
      sums += {inner(eta, eta - x).re, inner(eta, with_clover - x).re};
    }
    return sums;
  }
};

inline std::vector<DeterminantSlopes> compute(Workbenches& benches, const SlopeQuery& query) {
  const QuarkAction& action = benches.matrix().action();
  if (action.anisotropy || action.kappa == 0)
    throw InputError("the derivatives of ln det M need an isotropic action, and a K that is not 0");
  const Lattice& lattice = benches.lattice();
  const auto total = static_cast<int>(query.sources.size());
  const Division division = benches.divide(total);
  struct Scratch {
    Buffer<Source> sources;
    Field<Complex, double> phases;
    Reducer reducer;
  };
  std::deque<Scratch> scratch;
  const Range widest = lattice.both_parities(division.batch);
  for (int n = 0; n < division.benches; ++n)
    scratch.push_back({Buffer<Source>(division.batch), Field<Complex, double>(widest), Reducer(widest)});

  std::vector<DeterminantSlopes> slopes(total);
  benches.share_out(total, division, query.solver, [&](int bench, int first, int count) {
    auto& [sources, phases, reducer] = scratch[bench];
    const SpinorView<double> eta = benches[bench].source.view();
    const SpinorView<double> x = benches[bench].solution.view();
    const Range range = lattice.both_parities(count);
    sources.upload(query.sources.subspan(first, count));
    for_each_site(range, WriteNoise<double>{{sources.data(), phases.view(), lattice.geometry()}, eta});
    benches[bench].solver.solve(x, eta, count, query.solver);
    const auto sums =
        reducer.sum_each_layer(range, SlopeOverlaps{{benches.matrix().field_strength(), action.kappa}, eta, x});
    for (int i = 0; i < count; ++i) {
      const auto sum = [&](int part) { return sums[layer_of(i, kEven)][part] + sums[layer_of(i, kOdd)][part]; };
      slopes[first + i] = {sum(0) / action.kappa, sum(1)};
    }
  });
  return slopes;
}

}  // namespace fugacity::FUGACITY_TARGET
