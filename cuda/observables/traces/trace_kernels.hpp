// The kernels of the D_n recursion. Slots are sources.
//
// M(μ) holds e^μ F + e^-μ B, where F and B are the forward and backward hops in time times -K. So every derivative
// is M^(j) = F + (-1)^j B. With M(μ)⁻¹ η = Σ x_k μ^k, x_0 = M⁻¹ η and x_k = -M⁻¹ Σ_{j=1..k} M^(j) x_{k-j} / j!.
#pragma once

#include <numbers>

#include "cuda/api/probing.hpp"
#include "cuda/dirac/hopping.hpp"

namespace fugacity::FUGACITY_TARGET {

/// Whether the source has noise at the site with this lexicographic number.
FUGACITY_INLINE bool covers(const Source& source, const Geometry& geometry, int number) {
  const auto& size = geometry.extents;
  const int slice_sites = geometry.spatial_volume();
  if (source.time_slice == kProbedSlices) {
    return source.spatial_piece == spacetime_piece(source.spatial_pieces, number % size[0], number / size[0] % size[1],
                                                   number % slice_sites / (size[0] * size[1]), number / slice_sites);
  }
  const int place = source.time_slice == kEverySlice ? number % slice_sites : number - source.time_slice * slice_sites;
  return place >= 0 && place < slice_sites &&
         source.spatial_piece == spatial_piece(source.spatial_pieces, place, size[0], size[1]);
}

/// η† F x_k and η† B x_k, or their terms at one site.
struct Overlaps {
  Complex<double> forward;
  Complex<double> backward;

  /// η† M^(j) x_k.
  [[nodiscard]] constexpr Complex<double> with_derivative(int j) const {
    const double sign = j % 2 == 0 ? 1 : -1;
    return {forward.re + sign * backward.re, forward.im + sign * backward.im};
  }
};

/// The k-th derivative of η† M'(μ) x(μ) is Σ_j (k! / j!) η† M^(j+1) x_{k-j}. The overlaps of x_i are at i × stride.
constexpr Complex<double> total_derivative(const Overlaps* overlaps, std::ptrdiff_t stride, int k) {
  Complex<double> total{};
  double weight = 1;
  for (int j = k; j >= 0; weight *= j--) {
    const Complex<double> term = overlaps[(k - j) * stride].with_derivative(j + 1);
    total = {total.re + weight * term.re, total.im + weight * term.im};
  }
  return total;
}

/// The noise of each source has one complex number per site.
struct NoiseKernel {
  const Source* sources;
  View<Complex, double> phases;
  Geometry geometry;

  /// η at a site whose noise is the complex `number`. The eigenvectors of γ_4 with eigenvalue -1 are (h, -h) / √2.
  template <class V>
  static FUGACITY_INLINE Spinor<V> spinor(const Source& source, const Complex<V>& number) {
    const Scalar<V> weight = source.forward_spin ? 1 / std::numbers::sqrt2 : 1;
    Spinor<V> eta;
    FUGACITY_UNROLL
    for (int k = 0; k < kColourSpin; ++k) {
      const bool mirrored = source.forward_spin && k == source.component + kColourSpin / 2;
      eta[k / 3][k % 3] = (k == source.component ? weight : mirrored ? -weight : 0) * number;
    }
    return eta;
  }
};

template <class Real>
struct WriteNoise : NoiseKernel {
  using Value = Lane<Real>;
  SpinorView<Real> noise;

  FUGACITY_INLINE void operator()(int index, int layer) const {
    const Source source = sources[slot_of(layer)];
    Complex<Value> eta{};
    for (int lane = 0; lane < kWidth<Value>; ++lane) {
      const int number = geometry.number(site_of(index, layer), lane);
      if (covers(source, geometry, number))
        set_complex_lane(eta, lane, phase(uniform_pair(source.noise, number, source.component).first));
    }
    phases.write(layer, index, eta);
    noise.write(layer, index, spinor(source, eta));
  }
};

/// Sums η† F x and η† B x, and stores their terms at the sites that have noise. If `keep` is set, it stores the upper
/// halves of -F x and -B x in one spinor.
template <class Real>
struct TimeHops : NoiseKernel {
  using Value = Lane<Real>;
  static constexpr int kSums = 4;
  Hopping<Real> hopping;
  SpinorView<Real> solution;
  bool keep;
  SpinorView<Real> hops;
  Overlaps* by_site;  ///< [source][lexicographic number], or null if the terms are not wanted.

  FUGACITY_INLINE Tensor<Value, kSums> operator()(int index, int layer) const {
    const Site x = site_of(index, layer);
    const Complex<Value> own = phases.read<Value>(layer, index);
    const bool has_noise = any_lane(norm2(own));
    if (!keep && !has_noise) return {};
    const HalfSpinor<Value> forward = hopping.unit * hopping.template transport<kTime, -1>(solution, layer ^ 1, x);
    const HalfSpinor<Value> backward =
        hopping.unit * hopping.template transport<reverse(kTime), +1>(solution, layer ^ 1, x);
    if (keep) hops.write(layer, index, Spinor<Value>{forward[0], forward[1], backward[0], backward[1]});
    if (!has_noise) return {};
    const Spinor<Value> eta = spinor(sources[slot_of(layer)], own);
    const Complex<Value> f = inner(project<kTime, -1>(eta), forward);
    const Complex<Value> b = inner(project<kTime, +1>(eta), backward);
    for (int lane = 0; by_site != nullptr && lane < kWidth<Value>; ++lane) {
      if (get_lane(norm2(own), lane) == 0) continue;
      by_site[std::ptrdiff_t{slot_of(layer)} * 2 * geometry.half_volume + geometry.number(x, lane)] = {
          {-get_lane(f.re, lane), -get_lane(f.im, lane)}, {-get_lane(b.re, lane), -get_lane(b.im, lane)}};
    }
    return {-f.re, -f.im, -b.re, -b.im};
  }
};

/// The source of x_k, from the stored hops of x_0 to x_{k-1}.
template <class Real>
struct NextSource {
  using Value = Lane<Real>;
  SpinorView<Real> hops;
  int layers_per_order;
  int k;
  SpinorView<Real> source;

  FUGACITY_INLINE void operator()(int index, int layer) const {
    HalfSpinor<Value> forward{};
    HalfSpinor<Value> backward{};
    Real weight = 1;
    for (int j = 1; j <= k; ++j) {
      weight /= static_cast<Real>(j);
      const Spinor<Value> stored = hops.read((k - j) * layers_per_order + layer, index);
      forward += weight * HalfSpinor<Value>{stored[0], stored[1]};
      backward += (j % 2 == 0 ? weight : -weight) * HalfSpinor<Value>{stored[2], stored[3]};
    }
    source.write(layer, index, reconstruct<kTime, -1>(forward) + reconstruct<kTime, +1>(backward));
  }
};

}  // namespace fugacity::FUGACITY_TARGET
