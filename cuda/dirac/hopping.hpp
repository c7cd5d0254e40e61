// The hopping term K H ψ(x) = Σ_μ [(1 - γ_μ) V_μ(x) ψ(x + μ) + (1 + γ_μ) V_μ†(x - μ) ψ(x - μ)].
// V is the link times K, and on the last time links also times the boundary phase -exp(i θ), where θ is the imaginary
// chemical potential, μ_q / T = i θ. An anisotropy gives the spatial links the further factor ν / ξ_0.
#pragma once

#include "cuda/lattice/link_kernels.hpp"
#include "cuda/lattice/links.hpp"
#include "cuda/lattice/packed_field.hpp"

namespace fugacity::FUGACITY_TARGET {

/// The factors of the links beside a common one. None is larger than 1, so the products fit into 16 bits.
struct HopFactors {
  double space = 1;
  double time = 1;
  Complex<double> boundary;

  /// The link that `layer` stands for, times its factors.
  template <class V, class Real>
  [[nodiscard]] FUGACITY_INLINE Matrix<V> on(const PathsOf<Real>& paths, int index, int layer) const {
    const Matrix<V> link = paths.links.template read<V>(layer, index);
    if (slot_of(layer) != kTime) return static_cast<Scalar<V>>(space) * link;
    Matrix<V> product{};
    add_product(product, static_cast<Scalar<V>>(time) * boundary_factor<V>(paths.geometry, index, layer, boundary),
                link);
    return product;
  }
};

struct BuildHoppingLinks {
  using Value = Lane<double>;
  Paths paths;
  double common;
  HopFactors factors;
  MatrixView<double> hopping;

  FUGACITY_INLINE void operator()(int index, int layer) const {
    hopping.write(layer, index, common * factors.on<Value>(paths, index, layer));
  }
};

/// Packs the links with their HopFactors into 16 bits.
template <class Real>
struct PackHoppingLinks {
  using Value = Lane<float>;
  PathsOf<Real> paths;
  HopFactors factors;
  View<PackedMatrix, Word> packed;

  FUGACITY_INLINE void operator()(int index, int layer) const {
    const Matrix<Value> link = factors.on<Value>(paths, index, layer);
    PackedMatrix<Lane<Word>> words;
    FUGACITY_UNROLL
    for (int k = 0; k < 9; ++k) words[k] = pack(link[k / 3][k % 3].re, link[k / 3][k % 3].im)[0];
    packed.write(layer, index, words);
  }
};

template <class Reals>
FUGACITY_INLINE auto complex_at(const Reals& reals, int i) {
  return Complex<decltype(reals[i])>{reals[i], reals[i + 1]};
}

/// sum += V h or V† h, where h is the upper half of (1 + Sign γ_Mu) ψ. `link` and `psi` give their reals by [].
/// The loop goes through V column by column. Beside the 12 reals of the sum, only four of h and one of V are then
/// needed at a time, which nearly fits the 16 registers of AVX2.
template <int Mu, int Sign, bool Adjoint, class V, class Link, class Psi>
FUGACITY_INLINE void add_transported(HalfSpinor<V>& sum, Link link, Psi psi) {
  FUGACITY_LOOP_ON_CPU
  for (int column = 0; column < 3; ++column, psi = psi.from(2), link = link.from(Adjoint ? 6 : 2)) {
    const auto at = [&psi](int spin) { return complex_at(psi, 6 * spin); };
    const Tensor<Complex<V>, 2> h{project_spin<Mu, Sign, 0>(at), project_spin<Mu, Sign, 1>(at)};
    FUGACITY_UNROLL
    for (int row = 0; row < 3; ++row) {
      const int place = (Adjoint ? 2 : 6) * row;
      const auto re = link[place];
      FUGACITY_UNROLL
      for (int spin = 0; spin < 2; ++spin) {
        sum[spin][row].re += re * h[spin].re;
        sum[spin][row].im += re * h[spin].im;
      }
      const auto im = Adjoint ? -link[place + 1] : link[place + 1];
      FUGACITY_UNROLL
      for (int spin = 0; spin < 2; ++spin) {
        sum[spin][row].re -= im * h[spin].im;
        sum[spin][row].im += im * h[spin].re;
      }
    }
  }
}

template <class Real>
struct Hopping {
  using V = Lane<Real>;
  using Stored = std::conditional_t<kIsPacked<Real>, Word, double>;
  using LinkView = std::conditional_t<kIsPacked<Real>, View<PackedMatrix, Word>, MatrixView<double>>;
  Geometry geometry;
  LinkView links;
  Real unit = 1;  ///< V is the stored link times this.

  /// The spinor and the link of one hop, with their lanes in the order of the site that it leads to. Psi is a View, or
  /// reads like one.
  template <class Psi>
  struct Neighbour {
    decltype(std::declval<Psi>().template reals<V>(0, 0)) psi;
    decltype(std::declval<LinkView>().reals(0, 0)) link;
  };
  /// Holds a neighbour's spinor and link if their lanes are stored in another order.
  struct Permuted {
    PermutedLanes<Real, SpinorView<Real>::kComponents> psi;
    PermutedLanes<Stored, LinkView::kComponents> link;
  };

  template <class Psi>
  FUGACITY_INLINE Neighbour<Psi> neighbour(int direction, Psi psi, int layer, Site x,
                                           [[maybe_unused]] Permuted& permuted) const {
    const Site y = geometry.step(x, direction);
    const Site owner = is_backward(direction) ? y : x;
    Neighbour<Psi> found{psi.template reals<V>(layer, y.index),
                         links.reals(layer_of(axis(direction), owner.parity), owner.index)};
    if constexpr (kSublattices > 1) {
      if (const int mask = lane_mask<V>(y.index); mask != 0) [[unlikely]] {
        found.psi = permuted.psi.hold(found.psi, mask);
        if (is_backward(direction)) found.link = permuted.link.hold(found.link, mask);
      }
    }
    return found;
  }

  template <int Direction, int Sign, class W, class Psi>
  static FUGACITY_INLINE void add_hop(HalfSpinor<W>& sum, const Neighbour<Psi>& from) {
    from.link.template prefetch_next<LinkView::kComponents>();
    // Nearer neighbours are still in the cache.
    if constexpr (axis(Direction) == 2) from.psi.template prefetch_next<SpinorView<Real>::kComponents>();
    add_transported<axis(Direction), Sign, is_backward(Direction)>(sum, unpack(from.link), from.psi.fetch());
  }

  /// In units of `unit`, the upper half of (1 + Sign γ) V ψ(x + Direction), where ψ is the given layer.
  template <int Direction, int Sign>
  [[nodiscard]] FUGACITY_INLINE HalfSpinor<V> transport(SpinorView<Real> psi, int layer, Site x) const {
    Permuted permuted;
    HalfSpinor<V> h{};
    add_hop<Direction, Sign>(h, neighbour(Direction, psi, layer, x, permuted));
    return h;
  }

  /// Real i of the lower half of the forward hop along Mu whose upper half is h.
  template <int Mu, class W>
  static FUGACITY_INLINE W lower_real(const HalfSpinor<W>& h, int i) {
    const Spinor<W> whole = reconstruct<Mu, -1>(h);
    return real_at(whole, kReals<HalfSpinor<V>> + i);
  }

  /// Adds the forward hop f and the backward hop b along Mu, both upper halves. They add f + b to the upper half of
  /// the result, and L_Mu (f - b) to the lower half, where L_Mu is the linear map of lower_real.
  ///
  /// There are no registers for f and b, so they go straight into `upper`. That is u before them, u + f between them
  /// and u + f + b after them, and f - b = 2 (u + f) - u - (u + f + b). So `lower` gets 2 L_Mu upper between the hops,
  /// and -L_Mu upper after them. The term -L_Mu u comes from the call for the axis before; for the first axis u is 0.
  template <int Mu, class W, class Psi>
  static FUGACITY_INLINE void add_axis(HalfSpinor<W>& upper, HalfSpinor<W>& lower,
                                       const Tensor<Neighbour<Psi>, kDirections>& from) {
    add_hop<Mu, -1>(upper, from[Mu]);
    FUGACITY_UNROLL
    for (int i = 0; i < kReals<HalfSpinor<V>>; ++i) {
      keep_out_of_registers(real_at(lower, i) += 2 * lower_real<Mu>(upper, i));
    }
    add_hop<reverse(Mu), +1>(upper, from[reverse(Mu)]);
    FUGACITY_UNROLL
    for (int i = 0; i < kReals<HalfSpinor<V>>; ++i) {
      real_at(lower, i) -= lower_real<Mu>(upper, i);
      if constexpr (Mu < kTime) real_at(lower, i) -= lower_real<Mu + 1>(upper, i);
      keep_out_of_registers(real_at(lower, i));
    }
  }

  /// K H ψ at x, in units of `unit`. The layer of ψ is on the other parity.
  template <class Psi>
  [[nodiscard]] FUGACITY_INLINE auto in_units(Psi psi, int layer, Site x) const {
    using W = decltype(psi.template reals<V>(0, 0).fetch()[0]);
    Tensor<Permuted, kDirections> permuted;
    Tensor<Neighbour<Psi>, kDirections> from;
    FUGACITY_UNROLL
    for (int direction = 0; direction < kDirections; ++direction)
      from[direction] = neighbour(direction, psi, layer, x, permuted[direction]);
    HalfSpinor<W> upper{};
    HalfSpinor<W> lower{};
    add_axis<0>(upper, lower, from);
    add_axis<1>(upper, lower, from);
    add_axis<2>(upper, lower, from);
    add_axis<3>(upper, lower, from);
    return Spinor<W>{upper[0], upper[1], lower[0], lower[1]};
  }

  [[nodiscard]] FUGACITY_INLINE Spinor<V> operator()(SpinorView<Real> psi, int layer, Site x) const {
    if constexpr (kIsPacked<Real>) return unit * in_units(psi, layer, x);
    return in_units(psi, layer, x);
  }
};

}  // namespace fugacity::FUGACITY_TARGET
