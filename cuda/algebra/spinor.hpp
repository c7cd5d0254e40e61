// Dirac spinors in the chiral basis
//
//   γ_μ = [[0, σ_μ], [σ_μ†, 0]],  σ_k = i τ_k,  σ_4 = 1,  γ_5 = diag(1, 1, -1, -1),
//
// where τ_k are the Pauli matrices. (1 + s γ_μ) ψ has rank two: its upper half is h = ψ_upper + s σ_μ ψ_lower, and
// its lower half is s σ_μ† h.
#pragma once

#include "cuda/algebra/su3.hpp"

namespace fugacity::FUGACITY_TARGET {

template <class V>
using HalfSpinor = Tensor<Colour<V>, 2>;
/// A Dirac spinor, as [spin][colour].
template <class V>
using Spinor = Tensor<Colour<V>, 4>;

/// Row `spin` of σ_μ has its one entry, a power of i, in this column.
constexpr int sigma_column(int mu, int spin) { return mu < 2 ? 1 - spin : spin; }

/// The power of i in row `spin` of s σ_μ, with s = ±1.
constexpr int sigma_power(int mu, int sign, int spin) {
  const int power = mu == 0 ? 1 : mu == 1 ? 2 * spin : mu == 2 ? 1 + 2 * spin : 0;
  return (power + (sign < 0 ? 2 : 0)) % 4;
}

/// Component Spin, 0 or 1, of (1 + Sign γ_Mu) ψ for one colour. psi(spin) gives the component of ψ with that spin and
/// colour.
template <int Mu, int Sign, int Spin, class Psi>
FUGACITY_INLINE auto project_spin(const Psi& psi) {
  return psi(Spin) + times_i<sigma_power(Mu, Sign, Spin)>(psi(2 + sigma_column(Mu, Spin)));
}

/// The upper half of (1 + Sign γ_Mu) ψ.
template <int Mu, int Sign, class V>
FUGACITY_INLINE HalfSpinor<V> project(const Spinor<V>& psi) {
  HalfSpinor<V> h;
  FUGACITY_UNROLL
  for (int c = 0; c < 3; ++c) {
    const auto at = [&](int spin) { return psi[spin][c]; };
    h[0][c] = project_spin<Mu, Sign, 0>(at);
    h[1][c] = project_spin<Mu, Sign, 1>(at);
  }
  return h;
}

/// The spinor (1 + Sign γ_Mu) ψ whose upper half is h.
template <int Mu, int Sign, class V>
FUGACITY_INLINE Spinor<V> reconstruct(const HalfSpinor<V>& h) {
  Spinor<V> psi;
  FUGACITY_UNROLL
  for (int c = 0; c < 3; ++c) {
    psi[0][c] = h[0][c];
    psi[1][c] = h[1][c];
    psi[2 + sigma_column(Mu, 0)][c] = times_i<4 - sigma_power(Mu, Sign, 0)>(h[0][c]);
    psi[2 + sigma_column(Mu, 1)][c] = times_i<4 - sigma_power(Mu, Sign, 1)>(h[1][c]);
  }
  return psi;
}

template <class V>
FUGACITY_INLINE Spinor<V> gamma5(const Spinor<V>& psi) {
  return {psi[0], psi[1], Scalar<V>{-1} * psi[2], Scalar<V>{-1} * psi[3]};
}

}  // namespace fugacity::FUGACITY_TARGET
