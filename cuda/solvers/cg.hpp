// One iteration of conjugate gradients on Â† Â x = Â† r, in the form that carries the residual r of Â itself.
// By γ_5-hermiticity Â† = 1 - γ_5 K² H_eo A_oo⁻¹ H_oe A_ee⁻¹ γ_5.
#pragma once

#include "cuda/solvers/krylov.hpp"

namespace fugacity::FUGACITY_TARGET::cg {

/// t = A_ee⁻¹ γ_5 r.
struct BeginAdjoint : KrylovKernel {
  FUGACITY_INLINE void operator()(int index, int layer) const {
    t.write(layer, index, apply_clover(matrix.clover_inverse, {kEven, index}, gamma5(r.read(layer, index))));
  }
};

/// t = Â† r, ρ = |t|² and β = ρ / (the last ρ).
struct EndAdjoint : KrylovKernel {
  static constexpr int kSums = 1;
  FUGACITY_INLINE Tensor<Value, kSums> operator()(int index, int layer) const {
    const Spinor<Value> result = diagonal * r.read(layer, index) - gamma5(matrix.hopping(odd, layer, {kEven, index}));
    t.write(layer, index, result);
    return {norm2(result)};
  }

  FUGACITY_INLINE void finish(int layer, const Tensor<double, kSums>& sums) const {
    KrylovState& state = states[layer];
    state.beta.re = state.iterations == 0 ? 0 : sums[0] / state.rho.re;
    state.rho.re = sums[0];
  }
};

/// p = t + β p.
struct NextDirection : KrylovKernel {
  FUGACITY_INLINE void operator()(int index, int layer) const {
    p.write(layer, index, t.read(layer, index) + static_cast<float>(states[layer].beta.re) * p.read(layer, index));
  }
};

/// v = Â p and α = ρ / |v|².
struct ApplyToDirection : SecondHop {
  static constexpr int kSums = 1;
  FUGACITY_INLINE Tensor<Value, kSums> operator()(int index, int layer, const Spinor<Value>& hopped) const {
    const Spinor<Value> result = diagonal * p.read(layer, index) - hopped;
    v.write(layer, index, result);
    return {norm2(result)};
  }

  FUGACITY_INLINE void finish(int layer, const Tensor<double, kSums>& sums) const {
    states[layer].alpha.re = states[layer].rho.re / sums[0];
  }
};

/// x += α p and r -= α v.
struct Step : KrylovKernel {
  static constexpr int kSums = 1;
  FUGACITY_INLINE Tensor<Value, kSums> operator()(int index, int layer) const {
    const auto alpha = static_cast<float>(states[layer].alpha.re);
    x.write(layer, index, x.read(layer, index) + alpha * p.read(layer, index));
    const Spinor<Value> residual = r.read(layer, index) - alpha * v.read(layer, index);
    r.write(layer, index, residual);
    return {norm2(residual)};
  }

  FUGACITY_INLINE void finish(int layer, const Tensor<double, kSums>& sums) const {
    // |r| falls in every step, so a pause means that rounding has ended the progress.
    states[layer].record(sums[0], {.factor = 1, .iterations = 50});
  }
};

inline void iterate(const KrylovKernel& work, Range range, Reducer& reducer) {
  for_each_site(range, BeginAdjoint{work});
  launch_hop<1>(range, FirstHop<float>{work, work.t, work.odd}, reducer);
  reducer.reduce(range, EndAdjoint{work});
  for_each_site(range, NextDirection{work});
  launch_hop<1>(range, FirstHop<float>{work, work.p, work.odd}, reducer);
  launch_hop<1>(range, ApplyToDirection{{work}}, reducer);
  reducer.reduce(range, Step{work});
}

}  // namespace fugacity::FUGACITY_TARGET::cg
