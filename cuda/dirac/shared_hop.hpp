// Lets one call take the hop of several right-hand sides, so that it loads and converts the matrix once for all.
#pragma once

#include <algorithm>

#include "cuda/dirac/quark_matrix.hpp"

namespace fugacity::FUGACITY_TARGET {

inline constexpr bool kHasShortSpinors = sizeof(Short) < sizeof(float);

/// One real of each of N right-hand sides. The algebra takes it for a lane type.
template <int N>
struct Several {
  Tensor<Lane<float>, N> values;

  FUGACITY_INLINE Several& operator+=(const Several& other) { return *this = *this + other; }
  FUGACITY_INLINE Several& operator-=(const Several& other) { return *this = *this - other; }
  friend FUGACITY_INLINE Several operator+(const Several& a, const Several& b) { return {a.values + b.values}; }
  friend FUGACITY_INLINE Several operator-(const Several& a, const Several& b) { return {a.values - b.values}; }
  friend FUGACITY_INLINE Several operator-(const Several& a) { return Lane<float>{-1} * a; }
  friend FUGACITY_INLINE Several operator*(Lane<float> factor, const Several& a) { return {factor * a.values}; }
};

template <class Reals, int N>
struct SeveralReals {
  Tensor<Reals, N> each;

  FUGACITY_INLINE Several<N> operator[](int i) const {
    Several<N> reals;
    FUGACITY_UNROLL
    for (int n = 0; n < N; ++n) reals.values[n] = each[n][i];
    return reals;
  }
  [[nodiscard]] FUGACITY_INLINE SeveralReals from(int i) const {
    SeveralReals later;
    FUGACITY_UNROLL
    for (int n = 0; n < N; ++n) later.each[n] = each[n].from(i);
    return later;
  }
  [[nodiscard]] FUGACITY_INLINE auto fetch() const {
    SeveralReals<decltype(each[0].fetch()), N> fetched;
    FUGACITY_UNROLL
    for (int n = 0; n < N; ++n) fetched.each[n] = each[n].fetch();
    return fetched;
  }
  template <int Count>
  FUGACITY_INLINE void prefetch_next() const {}
};

/// Spins are projected before their conversion from 16 bits.
template <class Reals, int N>
requires(Reals::kPerUnit == 2) FUGACITY_INLINE auto complex_at(const SeveralReals<Reals, N>& reals, int i) {
  ShortComplex<N> z;
  FUGACITY_UNROLL
  for (int n = 0; n < N; ++n) z.pairs[n] = reals.each[n].unit(i);
  return z;
}

/// N layers of a field at once, as Hopping reads them. Where a batch ends before the N-th, its last layer is read
/// again.
template <class Stored, int N>
struct SeveralSpinors {
  View<Spinor, Stored> field;
  int last;

  template <class V>
  [[nodiscard]] FUGACITY_INLINE auto reals(int layer, int index) const {
    SeveralReals<decltype(field.template reals<V>(0, 0)), N> found;
    FUGACITY_UNROLL
    for (int n = 0; n < N; ++n)
      found.each[n] = field.template reals<V>(n == 0 ? layer : std::min(layer + n, last), index);
    return found;
  }
};

/// Kernel has `matrix`, `kParity` and `hop_source()`, and its call gets K A⁻¹ H hop_source() at the site. A layer of
/// SharedHop is N layers of Kernel.
template <class Kernel, int N>
struct SharedHop {
  using Value = Lane<float>;
  static constexpr int kSums = N * Kernel::kSums;
  Kernel kernel;
  int count;  ///< The number of right-hand sides.

  /// Whether the n-th right-hand side of a group exists and is not skipped. The first always exists.
  [[nodiscard]] FUGACITY_INLINE bool takes(int group, int n) const {
    return (n == 0 || group * N + n < count) && !kernel.skips(group * N + n);
  }

  [[nodiscard]] FUGACITY_INLINE bool skips(int group) const {
    bool takes_any = false;
    FUGACITY_UNROLL
    for (int n = 0; n < N; ++n) takes_any |= takes(group, n);
    return !takes_any;
  }

  FUGACITY_INLINE auto operator()(int index, int group) const {
    const Tensor<Spinor<Value>, N> hopped = hops({Kernel::kParity, index}, group * N);
    Tensor<Value, std::max(1, kSums)> sums{};
    FUGACITY_UNROLL
    for (int n = 0; n < N; ++n) {
      if (!takes(group, n)) continue;
      if constexpr (kSums == 0) {
        kernel(index, group * N + n, hopped[n]);
      } else {
        const auto own = kernel(index, group * N + n, hopped[n]);
        FUGACITY_UNROLL
        for (int i = 0; i < Kernel::kSums; ++i) sums[n * Kernel::kSums + i] = own[i];
      }
    }
    return sums;
  }

  template <int Sums>
  FUGACITY_INLINE void finish(int group, const Tensor<double, Sums>& totals) const {
    FUGACITY_UNROLL
    for (int n = 0; n < N; ++n) {
      Totals<Kernel> own;
      FUGACITY_UNROLL
      for (int i = 0; i < Kernel::kSums; ++i) own[i] = totals[n * Kernel::kSums + i];
      if (takes(group, n)) kernel.finish(group * N + n, own);
    }
  }

  [[nodiscard]] FUGACITY_INLINE Tensor<Spinor<Value>, N> hops(Site x, int first) const {
    if constexpr (N == 1) {
      return {kernel.matrix.hop(kernel.hop_source(), first, x)};
    } else {
      using Stored = std::remove_pointer_t<decltype(kernel.hop_source().data)>;
      const Spinor<Several<N>> all =
          kernel.matrix.hop(SeveralSpinors<Stored, N>{kernel.hop_source(), count - 1}, first, x);
      Tensor<Spinor<Value>, N> each;
      FUGACITY_UNROLL
      for (int k = 0; k < N * kReals<Spinor<Value>>; ++k)
        real_at(each[k % N], k / N) = real_at(all, k / N).values[k % N];
      return each;
    }
  }
};

/// Launches the kernel with N right-hand sides for each thread. Layers of `range` are right-hand sides.
template <int N, class Kernel>
void launch_hop(Range range, const Kernel& kernel, Reducer& reducer) {
  const Range groups{range.sites, (range.layers + N - 1) / N};
  if constexpr (Kernel::kSums == 0) {
    for_each_site(groups, SharedHop<Kernel, N>{kernel, range.layers});
  } else {
    reducer.reduce(groups, SharedHop<Kernel, N>{kernel, range.layers});
  }
}

}  // namespace fugacity::FUGACITY_TARGET
