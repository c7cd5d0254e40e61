// The kernels of the D_n recursion. Slots are sources.
//
// M(μ) holds e^μ F + e^-μ B, where F and B are the forward and backward hops in time times -K. So every derivative
// is M^(j) = F + (-1)^j B. With M(μ)⁻¹ η = Σ x_k μ^k, x_0 = M⁻¹ η and x_k = -M⁻¹ Σ_{j=1..k} M^(j) x_{k-j} / j!.
#pragma once

#include <numbers>

#include "cuda/api/probing.hpp"
#include "cuda/dirac/hopping.hpp"

namespace fugacity::FUGACITY_TARGET {

/// The noise of each source has one complex number per site.
struct NoiseKernel {
  const Source* sources;
  View<Complex, double> phases;

  /// η at a site with this number. The eigenvectors of γ_4 with eigenvalue -1 are (h, -h) / √2.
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
  Geometry geometry;
  SpinorView<Real> noise;

  [[nodiscard]] FUGACITY_INLINE bool covers(const Source& source, int number) const {
    const auto& size = geometry.extents;
    const int slice_sites = size[0] * size[1] * size[2];
    if (source.time_slice == kProbedSlices) {
      return source.spatial_piece == spacetime_piece(source.spatial_pieces, number % size[0],
                                                     number / size[0] % size[1],
                                                     number % slice_sites / (size[0] * size[1]), number / slice_sites);
    }
    const int place =
        source.time_slice == kEverySlice ? number % slice_sites : number - source.time_slice * slice_sites;
    return place >= 0 && place < slice_sites &&
           source.spatial_piece == spatial_piece(source.spatial_pieces, place, size[0], size[1]);
  }

  FUGACITY_INLINE void operator()(int index, int layer) const {
    const Source source = sources[slot_of(layer)];
    Complex<Value> eta{};
    for (int lane = 0; lane < kWidth<Value>; ++lane) {
      const int number = geometry.number(site_of(index, layer), lane);
      if (covers(source, number))
        set_complex_lane(eta, lane, phase(uniform_pair(source.noise, number, source.component).first));
    }
    phases.write(layer, index, eta);
    noise.write(layer, index, spinor(source, eta));
  }
};

/// Sums η† F x and η† B x. If `keep` is set, it stores the upper halves of -F x and -B x in one spinor.
template <class Real>
struct TimeHops : NoiseKernel {
  using Value = Lane<Real>;
  static constexpr int kSums = 4;
  Hopping<Real> hopping;
  SpinorView<Real> solution;
  bool keep;
  SpinorView<Real> hops;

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
