// The Wilson flow, with the energy density and the topological charge along it.
#pragma once

#include <numbers>

#include "cuda/api/queries/wilson_flow.hpp"
#include "cuda/dirac/field_strength.hpp"
#include "cuda/lattice/smearing.hpp"
#include "cuda/targets/reducer.hpp"

namespace fugacity::FUGACITY_TARGET {

/// Sums tr (B_k² + E_k²) and tr B_k E_k of the traceless parts. Slots are k.
struct StrengthProducts {
  using Value = Lane<double>;
  static constexpr int kSums = 2;
  MatrixView<double> strength;

  FUGACITY_INLINE Tensor<Value, kSums> operator()(int index, int layer) const {
    const Matrix<Value> b = strength.read(layer, index);
    const Matrix<Value> e = strength.read(layer + layer_of(3, kEven), index);
    const Value trace_b = trace(b).re;
    const Value trace_e = trace(e).re;
    return {norm2(b) + norm2(e) - (trace_b * trace_b + trace_e * trace_e) / 3, inner(b, e).re - trace_b * trace_e / 3};
  }
};

inline std::vector<FlowPoint> compute(const Links& links, const FlowQuery& query) {
  const Lattice& lattice = links.lattice();
  SmearedLinks flowed(links, kDimensions);
  const MatrixField<double> strength(lattice.both_parities(kPlanes));
  Reducer reducer(lattice.both_parities(3));
  std::vector<FlowPoint> points;
  for (int step = 0; step <= query.steps; ++step) {
    if (step > 0) {
      // The third-order scheme of arXiv:1006.4518, with one field for the exponents.
      flowed.move(0, query.step / 4);
      flowed.move(-17.0 / 9, query.step * 8 / 9);
      flowed.move(-1, query.step * 3 / 4);
    }
    find_field_strength(lattice, flowed.paths(), {1, 1}, strength.view());
    const auto sums = reducer.sum(lattice.both_parities(3), StrengthProducts{strength.view()});
    points.push_back({sums[0] / lattice.extents().volume(), sums[1] / (4 * std::numbers::pi * std::numbers::pi)});
  }
  return points;
}

}  // namespace fugacity::FUGACITY_TARGET
