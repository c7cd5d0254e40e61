// Richardson steps r → (1 - α_k A) r, x → x + α_k r with given α_k. They need no inner products and no further vectors.
#pragma once

#include <complex>
#include <span>

#include "cuda/solvers/krylov.hpp"

namespace fugacity::FUGACITY_TARGET::polynomial {

/// Every other step has two successive residuals at hand, and adds both to x.
template <class Stored>
struct Step : KrylovKernel {
  static constexpr int kSums = 0;
  View<Spinor, Stored> stored;  ///< r, in the state's `unit`. x always stays in single precision.
  int number;                   ///< The step's number k. Step 0 takes x as zero.
  Complex<float> alpha;
  Complex<float> next_alpha;

  FUGACITY_INLINE void operator()(int index, int layer, const Spinor<Value>& residual,
                                  const Spinor<Value>& product) const {
    Spinor<Value> next = residual;
    add_product(next, Complex<float>{-alpha.re, -alpha.im}, product);
    if (number % 2 == 0) {
      Spinor<Value> solution = number == 0 ? Spinor<Value>{} : x.read(layer, index);
      add_product(solution, states[layer].unit * alpha, residual);
      add_product(solution, states[layer].unit * next_alpha, next);
      x.write(layer, index, solution);
    }
    stored.write(layer, index, next);
  }
};

template <class Operator, class Stored>
void apply(const Operator& a, const KrylovKernel& work, View<Spinor, Stored> residual, Range range,
           std::span<const std::complex<double>> alphas, Reducer& reducer) {
  for (int k = 0; k < std::ssize(alphas); ++k) {
    const Complex<float> next_alpha = as_single(k + 1 < std::ssize(alphas) ? alphas[k + 1] : 0);
    a.apply(range, residual, Step<Stored>{work, residual, k, as_single(alphas[k]), next_alpha}, reducer);
  }
}

}  // namespace fugacity::FUGACITY_TARGET::polynomial
