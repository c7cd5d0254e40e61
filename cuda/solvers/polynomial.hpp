// Richardson steps r → (1 - α_k Â) r, x → x + α_k r with given α_k. They need no inner products and no further vectors.
#pragma once

#include <complex>
#include <span>

#include "cuda/solvers/krylov.hpp"

namespace fugacity::FUGACITY_TARGET::polynomial {

inline Complex<float> as_single(std::complex<double> z) {
  return {static_cast<float>(z.real()), static_cast<float>(z.imag())};
}

/// Every other step has two successive residuals at hand, and adds both to x.
struct Step : KrylovKernel {
  int number;  ///< k. Step 0 takes x as zero.
  Complex<float> alpha;
  Complex<float> next_alpha;

  FUGACITY_INLINE void operator()(int index, int copy) const {
    r.prefetch_next(copy, index);
    const Spinor<Value> product = both_hops(index, copy);
    const Complex<float> keep{1 - diagonal * alpha.re, -diagonal * alpha.im};
    if (number % 2 == 0) x.prefetch_next(copy, index);
    FUGACITY_UNROLL
    for (int k = 0; k < kColourSpin; ++k) {
      const Complex<Value> residual = r.component(copy, index, k);
      Complex<Value> next = keep * residual;
      add_product(next, alpha, product[k / 3][k % 3]);
      r.write(copy, index, next, 2 * k);
      if (number % 2 != 0) continue;
      Complex<Value> solution = number == 0 ? Complex<Value>{} : x.component(copy, index, k);
      add_product(solution, alpha, residual);
      add_product(solution, next_alpha, next);
      x.write(copy, index, solution, 2 * k);
    }
  }
};

inline void apply(const KrylovKernel& work, Range range, std::span<const std::complex<double>> alphas) {
  for (int k = 0; k < std::ssize(alphas); ++k) {
    for_each_site(range, FirstHop{work, work.r});
    for_each_site(range,
                  Step{work, k, as_single(alphas[k]), as_single(k + 1 < std::ssize(alphas) ? alphas[k + 1] : 0)});
  }
}

}  // namespace fugacity::FUGACITY_TARGET::polynomial
