// The steps between the full system (M + m A_ee) x = b in double precision and a RoughSolver.
// A cycle scales the defect d = b - M x to order one, solves M e = d roughly, and adds e to x.
#pragma once

#include "cuda/dirac/quark_matrix.hpp"

namespace fugacity::FUGACITY_TARGET {

/// The host's orders for one right-hand side.
struct CycleOrders {
  bool active = false;
  bool first = true;  ///< x is still zero, whatever its field holds.
  double scale = 1;   ///< The stored defect and correction are the true ones times this.
};

/// Covers both parities of each right-hand side.
struct FullSystemKernel {
  using Value = Lane<double>;
  const CycleOrders* orders;
  SpinorView<double> solution;
  [[nodiscard]] FUGACITY_INLINE bool skips(int layer) const { return !orders[slot_of(layer)].active; }
};

/// (M + m A_ee) ψ, where `layer` is that of a field over the whole lattice.
struct FullMatrix {
  Hopping<double> hopping;
  CloverView<double> clover;
  double shift;

  FUGACITY_INLINE Spinor<Lane<double>> operator()(SpinorView<double> psi, int index, int layer) const {
    const Site x = site_of(index, layer);
    const double diagonal = x.parity == kEven ? 1 + shift : 1;
    return diagonal * apply_clover(clover, x, psi.read(layer, index)) - hopping(psi, layer ^ 1, x);
  }
};

struct ApplyMatrix {
  using Value = Lane<double>;
  FullMatrix matrix;
  SpinorView<double> in;
  SpinorView<double> out;
  FUGACITY_INLINE void operator()(int index, int layer) const { out.write(layer, index, matrix(in, index, layer)); }
};

/// Stores the scaled defect and sums its square. The first cycle also clears x.
struct Defect : FullSystemKernel {
  static constexpr int kSums = 1;
  FullMatrix matrix;
  SpinorView<double> source;
  SpinorView<float> defect;

  FUGACITY_INLINE Tensor<Value, kSums> operator()(int index, int layer) const {
    const CycleOrders order = orders[slot_of(layer)];
    Spinor<Value> result = source.read(layer, index);
    if (order.first) {
      solution.write(layer, index, Spinor<Value>{});
    } else {
      result -= matrix(solution, index, layer);
    }
    result = order.scale * result;
    defect.write(layer, index, result);
    return {norm2(result)};
  }
};

struct AddCorrection : FullSystemKernel {
  SpinorView<float> correction;
  FUGACITY_INLINE void operator()(int index, int layer) const {
    const double unscale = 1 / orders[slot_of(layer)].scale;
    solution.write(layer, index, solution.read(layer, index) + unscale * correction.read<Value>(layer, index));
  }
};

}  // namespace fugacity::FUGACITY_TARGET
