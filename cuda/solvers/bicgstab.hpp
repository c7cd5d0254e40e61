// One BiCGStab iteration, with the inner products fused into the hops. s overwrites r.
#pragma once

#include "cuda/solvers/krylov.hpp"

namespace fugacity::FUGACITY_TARGET::bicgstab {

/// v = Â p and α = ρ / (shadow, v).
struct ApplyToDirection : KrylovKernel {
  static constexpr int kSums = 2;
  FUGACITY_INLINE Tensor<Value, kSums> operator()(int index, int copy) const {
    p.prefetch_next(copy, index);
    const Spinor<Value> result = second_hop(p.read(copy, index), index, copy);
    v.write(copy, index, result);
    v.prefetch_next(copy, index);
    shadow.prefetch_next(0, index);
    const Complex<Value> overlap = inner(shadow.read(0, index), result);
    return {overlap.re, overlap.im};
  }

  FUGACITY_INLINE void finish(int copy, const Tensor<double, kSums>& sums) const {
    states[copy].alpha = states[copy].rho / Complex<double>{sums[0], sums[1]};
  }
};

/// s = r - α v.
struct HalfStep : KrylovKernel {
  FUGACITY_INLINE void operator()(int index, int copy) const {
    Spinor<Value> s = r.read(copy, index);
    add_product(s, single(-1.0 * states[copy].alpha), v.read(copy, index));
    r.write(copy, index, s);
  }
};

/// t = Â s. Its products give ω, and also ρ and |r|² of the next residual r = s - ω t before that is formed.
struct ApplyToResidual : KrylovKernel {
  static constexpr int kSums = 8;
  FUGACITY_INLINE Tensor<Value, kSums> operator()(int index, int copy) const {
    r.prefetch_next(copy, index);
    const Spinor<Value> s = r.read(copy, index);
    const Spinor<Value> result = second_hop(s, index, copy);
    t.write(copy, index, result);
    t.prefetch_next(copy, index);
    shadow.prefetch_next(0, index);
    const Spinor<Value> reference = shadow.read(0, index);
    const Complex<Value> ts = inner(result, s);
    const Complex<Value> shadow_s = inner(reference, s);
    const Complex<Value> shadow_t = inner(reference, result);
    return {ts.re, ts.im, shadow_s.re, shadow_s.im, shadow_t.re, shadow_t.im, norm2(result), norm2(s)};
  }

  FUGACITY_INLINE void finish(int copy, const Tensor<double, kSums>& sums) const {
    KrylovState& state = states[copy];
    const Complex<double> ts{sums[0], sums[1]};
    state.omega = (sums[6] > 0 ? 1 / sums[6] : 0) * ts;  // t = 0 if the half step has solved the system.
    const Complex<double> rho = Complex<double>{sums[2], sums[3]} - state.omega * Complex<double>{sums[4], sums[5]};
    state.beta = (rho / state.rho) * (state.alpha / state.omega);
    state.rho = rho;
    // Slower progress means eigenvalues around the origin, where CG does better.
    state.record(sums[7] - inner(state.omega, ts).re, {.factor = 0.25, .iterations = 30});
  }
};

/// x += α p + ω s, r = s - ω t, p = r + β (p - ω v).
struct FullStep : KrylovKernel {
  int iteration;  ///< Counted from 1. The iteration that stops a right-hand side still updates it.
  [[nodiscard]] FUGACITY_INLINE bool skips(int copy) const { return states[copy].iterations != iteration; }

  FUGACITY_INLINE void operator()(int index, int copy) const {
    const Complex<float> alpha = single(states[copy].alpha);
    const Complex<float> beta = single(states[copy].beta);
    const Complex<float> omega = single(states[copy].omega);
    FUGACITY_UNROLL
    for (int k = 0; k < kColourSpin; ++k) {
      Complex<Value> solution = x.component(copy, index, k);
      Complex<Value> residual = r.component(copy, index, k);
      Complex<Value> direction = p.component(copy, index, k);
      add_product(solution, alpha, direction);
      add_product(solution, omega, residual);
      add_product(residual, -1.0F * omega, t.component(copy, index, k));
      add_product(direction, -1.0F * omega, v.component(copy, index, k));
      x.write(copy, index, solution, 2 * k);
      r.write(copy, index, residual, 2 * k);
      add_product(residual, beta, direction);
      p.write(copy, index, residual, 2 * k);
    }
  }
};

inline void iterate(const KrylovKernel& work, Range range, Reducer& reducer, int iteration) {
  for_each_site(range, FirstHop{work, work.p});
  reduce_and_finish(reducer, range, ApplyToDirection{work});
  for_each_site(range, HalfStep{work});
  for_each_site(range, FirstHop{work, work.r});
  reduce_and_finish(reducer, range, ApplyToResidual{work});
  for_each_site(range, FullStep{work, iteration});
}

}  // namespace fugacity::FUGACITY_TARGET::bicgstab
