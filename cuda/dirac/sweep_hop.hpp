// One hop of a sweep, added to a spinor in memory. Hopping sums all eight at once, and so cannot leave some out.
//
// Eleven reals of the projected spinor, four sums and one real of the link fill AVX2's 16 registers. The plain values
// and the fences keep the compiler to that plan, which takes a fifth off the time.
#pragma once

#include "cuda/dirac/hopping.hpp"
#include "cuda/dirac/sweep_order.hpp"

namespace fugacity::FUGACITY_TARGET::ssor {

using Value = Lane<float>;

/// One colour of a half spinor.
struct SpinPair {
  Value re0, im0, re1, im1;
};

FUGACITY_INLINE SpinPair computed_now(Value re0, Value im0, Value re1, Value im1) {
  return {in_register(re0), in_register(im0), in_register(re1), in_register(im1)};
}

FUGACITY_INLINE SpinPair permuted(SpinPair h, int mask) {
  return computed_now(permute(h.re0, mask), permute(h.im0, mask), permute(h.re1, mask), permute(h.im1, mask));
}

template <int Direction>
inline constexpr int kProjectorSign = is_backward(Direction) ? +1 : -1;

/// The spin projection for a hop along Direction, of the colour at which `psi` starts.
template <int Direction>
FUGACITY_INLINE SpinPair projected(StoredReals<Value, float> psi) {
  const auto at = [psi](int spin) { return Complex<Value>{psi[6 * spin], psi[6 * spin + 1]}; };
  const Complex<Value> first = project_spin<axis(Direction), kProjectorSign<Direction>, 0>(at);
  const Complex<Value> second = project_spin<axis(Direction), kProjectorSign<Direction>, 1>(at);
  return computed_now(first.re, first.im, second.re, second.im);
}

/// w + u h, or u h alone, where u is the entry at which `link` starts or its conjugate.
/// `last` gives h.im1, which may lie in memory.
template <bool Conjugate, bool Adds, class Last>
FUGACITY_INLINE SpinPair plus_product(SpinPair w, PackedReals link, SpinPair h, const Last& last) {
  const Value re = link[0];
  w = Adds ? computed_now(w.re0 + re * h.re0, w.im0 + re * h.im0, w.re1 + re * h.re1, w.im1 + re * last())
           : computed_now(re * h.re0, re * h.im0, re * h.re1, re * last());
  forget_loads();
  const Value im = Conjugate ? -link[1] : link[1];
  return computed_now(w.re0 - im * h.im0, w.im0 + im * h.re0, w.re1 - im * last(), w.im1 + im * h.re1);
}

/// sum += i^Power (re + i im).
template <int Power>
FUGACITY_INLINE void add_rotated(Complex<Value>& sum, Value re, Value im) {
  const Value to_re = Power % 2 == 0 ? re : im;
  const Value to_im = Power % 2 == 0 ? im : re;
  keep_out_of_registers(sum.re = (Power + 1) % 4 < 2 ? sum.re + to_re : sum.re - to_re);
  keep_out_of_registers(sum.im = Power % 4 < 2 ? sum.im + to_im : sum.im - to_im);
}

template <int Direction, int Spin>
FUGACITY_INLINE void add_reconstructed(Spinor<Value>& sum, int colour, Value re, Value im) {
  constexpr int kMu = axis(Direction);
  constexpr int kPower = 4 - sigma_power(kMu, kProjectorSign<Direction>, Spin);
  constexpr int kLowerSpin = 2 + sigma_column(kMu, Spin);
  add_rotated<0>(sum[Spin][colour], re, im);
  add_rotated<kPower>(sum[kLowerSpin][colour], re, im);
}

/// sum += (1 ∓ γ) V ψ(x ± μ) in the units of the links, if `directions` has the bit of Direction. ψ covers both
/// parities.
template <int Direction>
FUGACITY_INLINE void add_hop(Spinor<Value>& sum, Hopping<float>::LinkView links, SpinorView<float> field,
                             const SweepSite& x, int directions) {
  if ((directions >> Direction & 1) == 0) return;
  constexpr bool kAdjoint = is_backward(Direction);
  const SweepHop hop = x.hops[Direction];
  const int mask = lane_mask<Value>(hop.neighbour);
  StoredReals<Lane<Word>, Word> words = links.reals(0, hop.link);
  PermutedLanes<Word, Hopping<float>::LinkView::kComponents> link_lanes;
  if (kAdjoint && mask != 0) [[unlikely]]
    words = link_lanes.hold(words, mask);

  const auto psi = field.reals(0, hop.neighbour);
  SpinPair a = projected<Direction>(psi);
  SpinPair b = projected<Direction>(psi.from(2));
  SpinPair c = projected<Direction>(psi.from(4));
  if (mask != 0) [[unlikely]] {
    a = permuted(a, mask);
    b = permuted(b, mask);
    c = permuted(c, mask);
  }
  Value spilled = c.im1;
  keep_out_of_registers(spilled);

  PackedReals link = unpack(words);
  FUGACITY_KEEP_LOOP
  for (int row = 0; row < 3; ++row, link = link.from(kAdjoint ? 2 : 6)) {
    constexpr int kColumn = kAdjoint ? 6 : 2;
    SpinPair w = plus_product<kAdjoint, false>(a, link, a, [im1 = a.im1] { return im1; });
    w = plus_product<kAdjoint, true>(w, link.from(kColumn), b, [im1 = b.im1] { return im1; });
    w = plus_product<kAdjoint, true>(w, link.from(2 * kColumn), c, [&spilled] { return spilled; });
    add_reconstructed<Direction, 0>(sum, row, w.re0, w.im0);
    add_reconstructed<Direction, 1>(sum, row, w.re1, w.im1);
  }
}

}  // namespace fugacity::FUGACITY_TARGET::ssor
