// Richardson steps r → (1 - α_k Â) r, x → x + α_k r with given α_k. They need no inner products and no further vectors.
#pragma once

#include <complex>
#include <span>

#include "cuda/solvers/krylov.hpp"

namespace fugacity::FUGACITY_TARGET::polynomial {

inline Complex<float> as_single(std::complex<double> z) {
  return {static_cast<float>(z.real()), static_cast<float>(z.imag())};
}

/// The two vectors that the hops read, in the state's `unit`. x always stays in single precision.
template <class Stored>
struct Vectors {
  View<Spinor, Stored> residual;
  View<Spinor, Stored> between_hops;
};

/// Every other step has two successive residuals at hand, and adds both to x.
template <class Stored>
struct Step : KrylovKernel {
  static constexpr int kParity = kEven;
  static constexpr int kSums = 0;
  Vectors<Stored> vectors;
  int number;  ///< k. Step 0 takes x as zero.
  Complex<float> alpha;
  Complex<float> next_alpha;

  [[nodiscard]] FUGACITY_INLINE View<Spinor, Stored> hop_source() const { return vectors.between_hops; }

  FUGACITY_INLINE void operator()(int index, int layer, const Spinor<Value>& hopped) const {
    const Spinor<Value> residual = vectors.residual.template read<Value>(layer, index);
    Spinor<Value> next = residual;
    add_product(next, alpha, hopped - diagonal * residual);
    if (number % 2 == 0) {
      Spinor<Value> solution = number == 0 ? Spinor<Value>{} : x.read(layer, index);
      add_product(solution, states[layer].unit * alpha, residual);
      add_product(solution, states[layer].unit * next_alpha, next);
      x.write(layer, index, solution);
    }
    vectors.residual.write(layer, index, next);
  }
};

template <class Stored>
void apply(const KrylovKernel& work, Vectors<Stored> vectors, Range range, std::span<const std::complex<double>> alphas,
           Reducer& reducer) {
  for (int k = 0; k < std::ssize(alphas); ++k) {
    launch_hop<kSourcesPerHop>(range, FirstHop<Stored>{work, vectors.residual, vectors.between_hops}, reducer);
    const Complex<float> next_alpha = as_single(k + 1 < std::ssize(alphas) ? alphas[k + 1] : 0);
    launch_hop<kSourcesPerHop>(range, Step<Stored>{work, vectors, k, as_single(alphas[k]), next_alpha}, reducer);
  }
}

}  // namespace fugacity::FUGACITY_TARGET::polynomial
