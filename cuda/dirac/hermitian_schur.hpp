// Q = γ_5 (A_ee - K² H_eo A_oo⁻¹ H_oe) of a single flavour, in double precision or on the 16-bit matrix.
// Q needs A on the even sites and A⁻¹ on the odd ones, so one field holds both.
#pragma once

#include "cuda/dirac/clover.hpp"
#include "cuda/dirac/hopping.hpp"

namespace fugacity::FUGACITY_TARGET {

template <class Real>
struct HermitianSchur {
  Hopping<Real> hopping;  ///< Its `unit` carries the flavour's K, and so matters in double precision too.
  CloverInverse<Real> clover;

  /// ψ_o = K A_oo⁻¹ H_oe ψ_e.
  [[nodiscard]] FUGACITY_INLINE Spinor<Lane<Real>> odd_part(SpinorView<Real> even, int layer, int index) const {
    const Site x{kOdd, index};
    return hopping.unit * apply_clover(clover, x, hopping.in_units(even, layer, x));
  }

  /// Q ψ_e, from ψ_e at this site and the field ψ_o.
  [[nodiscard]] FUGACITY_INLINE Spinor<Lane<Real>> product(const Spinor<Lane<Real>>& even, SpinorView<Real> odd,
                                                           int layer, int index) const {
    const Site x{kEven, index};
    const Spinor<Lane<Real>> hopped = hopping.in_units(odd, layer, x);
    return gamma5(apply_clover(clover, x, even) - hopping.unit * hopped);
  }
};

/// Stores A_ee and A_oo⁻¹, and sums ln |det A_oo|. Layers are parities.
struct BuildSchurClover {
  using Value = Lane<double>;
  static constexpr int kSums = 1;
  CloverTerm<double> term;
  CloverView<double> clover;

  FUGACITY_INLINE Tensor<Value, kSums> operator()(int index, int parity) const {
    Value determinant = Value{} + 1;
    FUGACITY_KEEP_LOOP
    for (int chirality = 0; chirality < 2; ++chirality) {
      CloverBlock<Value> a = term.block({parity, index}, chirality);
      if (parity == kOdd) determinant *= invert(a);
      clover.write(parity, index, a, chirality * kReals<CloverBlock<Value>>);
    }
    return {log_of_size(determinant)};
  }
};

/// Stores A_ee and A_oo⁻¹ in 16 bits, computed in single precision. Layers are parities.
struct BuildRoughSchurClover {
  using Value = Lane<float>;
  CloverTerm<float> term;
  PackedCloverView packed;

  FUGACITY_INLINE void operator()(int index, int parity) const {
    packed.write_blocks({parity, index}, [&](int chirality) {
      CloverBlock<Value> a = term.block({parity, index}, chirality);
      if (parity == kOdd) invert(a);
      return a;
    });
  }
};

/// The K and the clover term of a single flavour. The links are those of the light quarks.
struct SingleFlavour {
  double kappa;
  CloverField<double> clover;
  Field<PackedClover, Word> packed;
  Field<Single, float> units;
  double log_det_odd_clover = 0;

  SingleFlavour(const Lattice& lattice, double hopping_parameter)
      : kappa(hopping_parameter),
        clover(lattice.both_parities()),
        packed(lattice.both_parities()),
        units(lattice.both_parities()) {}
  [[nodiscard]] PackedCloverView packed_view() const { return {packed.view(), units.view()}; }
};

}  // namespace fugacity::FUGACITY_TARGET
