// One iteration of conjugate gradients on A† A x = A† r, in the form that carries the residual r of A itself.
#pragma once

#include "cuda/solvers/krylov.hpp"

namespace fugacity::FUGACITY_TARGET::cg {

/// t = A† r, ρ = |t|² and β = ρ / (the last ρ).
struct ApplyAdjoint : KrylovKernel {
  static constexpr int kSums = 1;
  FUGACITY_INLINE Tensor<Value, kSums> operator()(int index, int layer, const Spinor<Value>& /*r*/,
                                                  const Spinor<Value>& result) const {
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

/// v = A p and α = ρ / |v|².
struct ApplyToDirection : KrylovKernel {
  static constexpr int kSums = 1;
  FUGACITY_INLINE Tensor<Value, kSums> operator()(int index, int layer, const Spinor<Value>& /*p*/,
                                                  const Spinor<Value>& result) const {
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

template <class Operator>
void iterate(const Operator& a, const KrylovKernel& work, Range range, Reducer& reducer) {
  a.apply_adjoint(range, work.r, work.t, ApplyAdjoint{work}, reducer);
  for_each_site(range, NextDirection{work});
  a.apply(range, work.p, ApplyToDirection{work}, reducer);
  reducer.reduce(range, Step{work});
}

}  // namespace fugacity::FUGACITY_TARGET::cg
