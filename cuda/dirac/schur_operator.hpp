// Â + m on the even sites, with Â = 1 - K² A_ee⁻¹ H_eo A_oo⁻¹ H_oe, in single precision on the 16-bit matrix.
// Layers are right-hand sides. A Gate has skips(layer), and so selects among them.
#pragma once

#include "cuda/dirac/shared_hop.hpp"

namespace fugacity::FUGACITY_TARGET {

/// out = K A_oo⁻¹ H_oe in, for launch_hop.
template <class Stored, class Gate>
struct FirstHop : Gate {
  static constexpr int kParity = kOdd;
  static constexpr int kSums = 0;
  EvenOddMatrix<float> matrix;
  View<Spinor, Stored> in, out;

  [[nodiscard]] FUGACITY_INLINE View<Spinor, Stored> hop_source() const { return in; }
  FUGACITY_INLINE void operator()(int index, int layer, const Spinor<Lane<float>>& hopped) const {
    out.prefetch_next(layer, index);
    out.write(layer, index, hopped);
  }
};

/// Completes (Â + m) ψ after FirstHop, and hands it to the kernel Use.
template <class Stored, class Use>
struct SecondHop : Use {
  static constexpr int kParity = kEven;
  EvenOddMatrix<float> matrix;
  float diagonal;
  View<Spinor, Stored> in, between;

  [[nodiscard]] FUGACITY_INLINE View<Spinor, Stored> hop_source() const { return between; }
  FUGACITY_INLINE auto operator()(int index, int layer, const Spinor<Lane<float>>& hopped) const {
    const Spinor<Lane<float>> psi = in.template read<Lane<float>>(layer, index);
    return Use::operator()(index, layer, psi, diagonal* psi - hopped);
  }
};

/// By γ_5-hermiticity Â† = 1 - γ_5 K² H_eo A_oo⁻¹ H_oe A_ee⁻¹ γ_5. This is out = A_ee⁻¹ γ_5 in.
template <class Gate>
struct BeginAdjoint : Gate {
  using Value = Lane<float>;
  PackedCloverView inverse;
  SpinorView<float> in, out;

  FUGACITY_INLINE void operator()(int index, int layer) const {
    out.write(layer, index, apply_clover(inverse, {kEven, index}, gamma5(in.read(layer, index))));
  }
};

/// Completes (Â + m)† ψ after BeginAdjoint and FirstHop, and hands it to the kernel Use.
template <class Use>
struct EndAdjoint : Use {
  Hopping<float> hopping;
  float diagonal;
  SpinorView<float> in, between;

  FUGACITY_INLINE auto operator()(int index, int layer) const {
    const Spinor<Lane<float>> psi = in.read(layer, index);
    return Use::operator()(index, layer, psi, diagonal* psi - gamma5(hopping(between, layer, {kEven, index})));
  }
};

/// out = A⁻¹ (source + K H in) on one parity, with either term or both.
template <class Gate>
struct SolveLocally : Gate {
  using Value = Lane<float>;
  EvenOddMatrix<float> matrix;
  int parity;
  SpinorView<float> source;  ///< `source` or `in` may have no data, and then counts as zero.
  SpinorView<float> in;
  SpinorView<float> out;

  FUGACITY_INLINE void operator()(int index, int layer) const {
    Spinor<Value> sum{};
    if (source.data != nullptr) sum = source.read(layer, index);
    if (in.data != nullptr) sum += matrix.hopping(in, layer, {parity, index});
    out.write(layer, index, apply_clover(matrix.clover_inverse, {parity, index}, sum));
  }
};

/// An operator as solvers/krylov.hpp describes it, on spinors stored as Stored. Each thread takes N right-hand sides.
template <class Stored, int N>
struct SchurOperator {
  EvenOddMatrix<float> matrix;
  float diagonal;                ///< 1 + m
  View<Spinor, Stored> between;  ///< The intermediate field on the odd sites. Every product overwrites it.

  /// first_hop and second_hop launch the two kernels of a product.
  template <class Gate>
  void first_hop(Range range, View<Spinor, Stored> in, const Gate& gate, Reducer& reducer) const {
    launch_hop<N>(range, FirstHop<Stored, Gate>{gate, matrix, in, between}, reducer);
  }
  template <class Use>
  void second_hop(Range range, View<Spinor, Stored> in, const Use& use, Reducer& reducer) const {
    launch_hop<N>(range, SecondHop<Stored, Use>{use, matrix, diagonal, in, between}, reducer);
  }

  template <class Use>
  void apply(Range range, View<Spinor, Stored> in, const Use& use, Reducer& reducer) const {
    first_hop<typename Use::Gate>(range, in, use, reducer);
    second_hop(range, in, use, reducer);
  }

  template <class Use>
  void apply_adjoint(Range range, SpinorView<float> in, SpinorView<float> scratch, const Use& use,
                     Reducer& reducer) const {
    for_each_site(range, BeginAdjoint<typename Use::Gate>{use, matrix.clover_inverse, in, scratch});
    first_hop<typename Use::Gate>(range, scratch, use, reducer);
    reducer.reduce(range, EndAdjoint<Use>{use, matrix.hopping, diagonal, in, between});
  }

  /// For M e = d, takes d_e to the source A_ee⁻¹ (d_e + K H_eo A_oo⁻¹ d_o) of e_e.
  template <class Gate>
  void reduce_source(Range range, SpinorView<float> d_even, SpinorView<float> d_odd, const Gate& gate) const {
    for_each_site(range, SolveLocally<Gate>{gate, matrix, kOdd, d_odd, {}, between});
    for_each_site(range, SolveLocally<Gate>{gate, matrix, kEven, d_even, between, d_even});
  }

  /// Leaves e_o = A_oo⁻¹ (d_o + K H_oe e_e) in `between`. d_o is zero if it has no data.
  template <class Gate>
  void complete_solution(Range range, SpinorView<float> e_even, SpinorView<float> d_odd, const Gate& gate) const {
    for_each_site(range, SolveLocally<Gate>{gate, matrix, kOdd, d_odd, e_even, between});
  }
};

}  // namespace fugacity::FUGACITY_TARGET
