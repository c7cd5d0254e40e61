// One BiCGStab iteration, with the inner products fused into its other kernels. s overwrites r.
#pragma once

#include "cuda/solvers/krylov.hpp"

namespace fugacity::FUGACITY_TARGET::bicgstab {

/// v = A p and α = ρ / (shadow, v).
struct ApplyToDirection : KrylovKernel {
  static constexpr int kSums = 2;
  FUGACITY_INLINE Tensor<Value, kSums> operator()(int index, int layer, const Spinor<Value>& /*p*/,
                                                  const Spinor<Value>& result) const {
    const Complex<Value> overlap = inner(shadow.read(0, index), result);
    v.write(layer, index, result);
    return {overlap.re, overlap.im};
  }

  FUGACITY_INLINE void finish(int layer, const Tensor<double, kSums>& sums) const {
    states[layer].alpha = states[layer].rho / Complex<double>{sums[0], sums[1]};
  }
};

/// s = r - α v.
struct HalfStep : KrylovKernel {
  FUGACITY_INLINE void operator()(int index, int layer) const {
    Spinor<Value> s = r.read(layer, index);
    add_product(s, single(-1.0 * states[layer].alpha), v.read(layer, index));
    r.write(layer, index, s);
  }
};

/// t = A s. The inner products of t give ω, and also ρ of the next residual r = s - ω t before that is formed.
struct ApplyToResidual : KrylovKernel {
  static constexpr int kSums = 7;
  FUGACITY_INLINE Tensor<Value, kSums> operator()(int index, int layer, const Spinor<Value>& s,
                                                  const Spinor<Value>& result) const {
    const Spinor<Value> reference = shadow.read(0, index);
    const Complex<Value> ts = inner(result, s);
    const Complex<Value> shadow_s = inner(reference, s);
    const Complex<Value> shadow_t = inner(reference, result);
    t.write(layer, index, result);
    return {ts.re, ts.im, shadow_s.re, shadow_s.im, shadow_t.re, shadow_t.im, norm2(result)};
  }

  FUGACITY_INLINE void finish(int layer, const Tensor<double, kSums>& sums) const {
    KrylovState& state = states[layer];
    // t = 0 if the half step has solved the system.
    state.omega = (sums[6] > 0 ? 1 / sums[6] : 0) * Complex<double>{sums[0], sums[1]};
    const Complex<double> rho = Complex<double>{sums[2], sums[3]} - state.omega * Complex<double>{sums[4], sums[5]};
    state.beta = (rho / state.rho) * (state.alpha / state.omega);
    state.rho = rho;
  }
};

/// x += α p + ω s, r = s - ω t, p = r + β (p - ω v).
struct FullStep : KrylovKernel {
  static constexpr int kSums = 1;
  FUGACITY_INLINE Tensor<Value, kSums> operator()(int index, int layer) const {
    const Complex<float> omega = single(states[layer].omega);
    Spinor<Value> solution = x.read(layer, index);
    Spinor<Value> residual = r.read(layer, index);
    Spinor<Value> direction = p.read(layer, index);
    add_product(solution, single(states[layer].alpha), direction);
    add_product(solution, omega, residual);
    add_product(residual, -1.0F * omega, t.read(layer, index));
    add_product(direction, -1.0F * omega, v.read(layer, index));
    Spinor<Value> next_direction = residual;
    add_product(next_direction, single(states[layer].beta), direction);
    x.write(layer, index, solution);
    r.write(layer, index, residual);
    p.write(layer, index, next_direction);
    return {norm2(residual)};
  }

  FUGACITY_INLINE void finish(int layer, const Tensor<double, kSums>& sums) const {
    // Slower progress means eigenvalues around the origin, where CG does better.
    states[layer].record(sums[0], {.factor = 0.25, .iterations = 30});
  }
};

template <class Operator>
void iterate(const Operator& a, const KrylovKernel& work, Range range, Reducer& reducer) {
  a.apply(range, work.p, ApplyToDirection{work}, reducer);
  for_each_site(range, HalfStep{work});
  a.apply(range, work.r, ApplyToResidual{work}, reducer);
  reducer.reduce(range, FullStep{work});
}

}  // namespace fugacity::FUGACITY_TARGET::bicgstab
