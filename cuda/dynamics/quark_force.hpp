// The force of a quark term whose variation is
//
//   δS = -2 Re χ† (δA ψ' - K δH ψ) - 2 w tr(A⁻¹ δA),   χ = γ_5 ζ,
//
// where ψ' is ψ on the odd sites and (1 + m) ψ - φ on the even ones; pseudofermions.cpp derives it. A single flavour
// has one such pair ψ, ζ for each pole, with ψ' = ψ.
#pragma once

#include "cuda/dirac/clover.hpp"
#include "cuda/dirac/hopping.hpp"
#include "cuda/dynamics/link_updates.hpp"

namespace fugacity::FUGACITY_TARGET {

/// The force from δH: W = 2 Σ_spin [(1 - γ_μ) V ψ(x + μ) χ†(x) + (1 + γ_μ) V χ(x + μ) ψ†(x)]. Layers are parities.
/// Only upper halves enter, and the upper half of (1 ± γ_μ) χ is that of (1 ∓ γ_μ) ζ.
template <class Real>
struct HoppingForce {
  using Value = Lane<Real>;
  Hopping<Real> hopping;
  SpinorView<Real> psi;
  SpinorView<Real> zeta;
  Kick<Real> kick;
  int pairs = 1;  ///< The number of slots of ψ and of ζ.

  template <int Mu>
  FUGACITY_INLINE void along(Site x) const {
    Matrix<Value> w{};
    FUGACITY_KEEP_LOOP
    for (int term = 0; term < 2 * pairs; ++term) {
      const bool is_first = term % 2 == 0;
      const HalfSpinor<Value> ahead =
          hopping.template transport<Mu, -1>(is_first ? psi : zeta, layer_of(term / 2, 1 - x.parity), x);
      const HalfSpinor<Value> here =
          project<Mu, +1>((is_first ? zeta : psi).read(layer_of(term / 2, x.parity), x.index));
      add_outer_product(w, ahead[0], here[0]);
      add_outer_product(w, ahead[1], here[1]);
    }
    kick(x, Mu, (2 * hopping.unit) * w);
  }

  FUGACITY_INLINE void operator()(int index, int parity) const {
    along<0>({parity, index});
    along<1>({parity, index});
    along<2>({parity, index});
    along<3>({parity, index});
  }
};

/// ψ' χ† of a pseudofermion for two flavours.
template <class Real>
struct OnePair {
  SpinorView<Real> psi;
  SpinorView<Real> zeta;
  SpinorView<double> phi;
  Real shift;  ///< The Hasenbusch shift m.

  struct AtSite {
    Spinor<Lane<Real>> left, chi;
    /// Adds the colour matrix of ψ' χ† between two spins of one chirality.
    template <int Row, int Column>
    FUGACITY_INLINE void add_to(Matrix<Lane<Real>>& m) const {
      add_outer_product(m, left[Row], chi[Column]);
    }
  };
  [[nodiscard]] FUGACITY_INLINE AtSite at(Site x) const {
    psi.prefetch_next(x.parity, x.index);
    zeta.prefetch_next(x.parity, x.index);
    Spinor<Lane<Real>> left = psi.read(x.parity, x.index);
    if (x.parity == kEven) left = (1 + shift) * left - phi.read<Lane<Real>>(0, x.index);
    return {left, gamma5(zeta.read(x.parity, x.index))};
  }
};

/// Σ ψ χ† over the poles of a single flavour, which are the slots.
template <class Real>
struct PolePairs {
  SpinorView<Real> psi;
  SpinorView<Real> zeta;
  int count;
  Site x{};

  template <int Row, int Column>
  FUGACITY_INLINE void add_to(Matrix<Lane<Real>>& m) const {
    FUGACITY_KEEP_LOOP
    for (int layer = x.parity; layer < 2 * count; layer += 2)
      add_outer_product(m, psi.read(layer, x.index)[Row], gamma5(zeta.read(layer, x.index))[Column]);
  }
  [[nodiscard]] FUGACITY_INLINE PolePairs at(Site site) const { return {psi, zeta, count, site}; }
};

/// What the force from δA needs beside the pairs.
template <class Real>
struct CloverVariation {
  CloverInverse<Real> inverse;
  Real even_weight, odd_weight;  ///< The weight w of tr(A⁻¹ δA) on each parity.
  Real coefficient;              ///< c_SW K, times the step of the kick.

  [[nodiscard]] FUGACITY_INLINE Real weight(int parity) const {
    return even_weight + static_cast<Real>(parity) * (odd_weight - even_weight);
  }
};

/// The variation from δA is Σ_planes Re tr(δf Z), where f sums the four leaves. With Λ = ψ' χ† + w A⁻¹ in the block of
/// each chirality, and Λ_k the Hermitian part of tr_spin(τ_k Λ), Z = (i c_SW K / 2) (Λ_k^+ ± Λ_k^-) for B_k and E_k.
/// Layers are parities.
/// With `Adds`, the kernel adds to the Z of other terms. A branch at run time would change which products the compiler
/// fuses, and so the bits of chains.
template <class Real, class Stored, class Pairs, bool Adds>
struct CloverInsertions {
  using Value = Lane<Real>;
  Pairs pairs;
  CloverVariation<Real> variation;
  ByPlane<double> weights;  ///< Those of the field strength.
  MatrixView<Stored> insertions;

  /// The colour matrix of Λ between two spins of one chirality.
  template <int Chirality, int Row, int Column, class Outer>
  [[nodiscard]] FUGACITY_INLINE Matrix<Value> lambda(Site x, const Outer& outer) const {
    const auto block = clover_reals(variation.inverse, x).from(Chirality * kReals<CloverBlock<Value>>);
    const auto weight = variation.weight(x.parity) * clover_unit(variation.inverse, x);
    Matrix<Value> m;
    FUGACITY_UNROLL
    for (int ab = 0; ab < 9; ++ab) {
      m[ab / 3][ab % 3] = weight * entry<Value>(block, 3 * Row + ab / 3, 3 * Column + ab % 3);
    }
    outer.template add_to<2 * Chirality + Row, 2 * Chirality + Column>(m);
    return m;
  }

  /// (i c_SW K / 2) Λ_k.
  template <int Chirality, class Outer>
  [[nodiscard]] FUGACITY_INLINE Tensor<Matrix<Value>, 3> spin_traces(Site x, const Outer& outer) const {
    const Matrix<Value> upper = lambda<Chirality, 0, 1>(x, outer);
    const Matrix<Value> lower = lambda<Chirality, 1, 0>(x, outer);
    const Complex<Real> i{0, 1};
    Tensor<Matrix<Value>, 3> z{};  // i tr_spin(τ_k Λ)
    add_product(z[0], i, upper + lower);
    z[1] = lower - upper;
    add_product(z[2], i, lambda<Chirality, 0, 0>(x, outer) - lambda<Chirality, 1, 1>(x, outer));
    FUGACITY_UNROLL
    for (int k = 0; k < 3; ++k) z[k] = (variation.coefficient / 4) * (z[k] - adjoint(z[k]));
    return z;
  }

  FUGACITY_INLINE void put(int plane, Site x, Matrix<Value> z) const {
    z = static_cast<Real>(weights[plane]) * z;
    if constexpr (Adds) z += insertions.template read<Value>(layer_of(plane, x.parity), x.index);
    insertions.write(layer_of(plane, x.parity), x.index, z);
  }

  FUGACITY_INLINE void operator()(int index, int parity) const {
    const Site x{parity, index};
    FUGACITY_UNROLL
    for (int plane = 0; plane < kPlanes; ++plane) insertions.prefetch_next(layer_of(plane, parity), index);
    const auto outer = pairs.at(x);
    const auto right_handed = spin_traces<0>(x, outer);
    const auto left_handed = spin_traces<1>(x, outer);
    FUGACITY_UNROLL
    for (int k = 0; k < 3; ++k) {
      put(k, x, right_handed[k] + left_handed[k]);
      put(k + 3, x, right_handed[k] - left_handed[k]);
    }
  }
};

}  // namespace fugacity::FUGACITY_TARGET
