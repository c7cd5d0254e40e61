// The overlaps behind the scalar traces, and their terms at each spatial site.
#pragma once

#include "cuda/observables/traces/density_kernel.hpp"

namespace fugacity::FUGACITY_TARGET {

/// The sign s in γ_5 η = s η.
constexpr double chirality(const Source& source) { return source.component < kColourSpin / 2 ? 1 : -1; }

/// Sums x† γ_5 y and x† γ_5 x. Slots are sources.
struct ChiralOverlaps {
  using Value = Lane<double>;
  static constexpr int kSums = 3;
  SpinorView<double> x;
  SpinorView<double> y;
  Geometry geometry;
  int kept_part;    ///< 0 for the real part of x† γ_5 y, and 1 for the imaginary one.
  double* by_site;  ///< [source][lexicographic number] gets the kept part, unless the pointer is null.

  FUGACITY_INLINE Tensor<Value, kSums> operator()(int index, int layer) const {
    Tensor<Value, kSums> sums{};
    FUGACITY_KEEP_LOOP
    for (int k = 0; k < kColourSpin; ++k) {
      const Complex<Value> own = x.component(layer, index, k);
      const Complex<Value> overlap = conj(own) * y.component(layer, index, k);
      sums += (k < kColourSpin / 2 ? 1.0 : -1.0) * Tensor<Value, kSums>{overlap.re, overlap.im, norm2(own)};
    }
    for (int lane = 0; by_site != nullptr && lane < kWidth<Value>; ++lane) {
      by_site[std::ptrdiff_t{slot_of(layer)} * 2 * geometry.half_volume + geometry.number({layer % 2, index}, lane)] =
          get_lane(kept_part == 0 ? sums[0] : sums[1], lane);
    }
    return sums;
  }
};

/// Adds up the terms that ChiralOverlaps has kept, over time and over the sources of one replica (noise vector). It is
/// launched like SumDensities.
struct SumScalarDensity {
  using Value = Lane<double>;
  const Source* sources;
  int count;
  Geometry geometry;
  const double* by_site;
  int k;
  double* density;

  FUGACITY_INLINE void operator()(int index, int /*layer*/) const {
    const int slice_sites = geometry.spatial_volume();
    const int volume = 2 * geometry.half_volume;
    for (int site = index; site < index + kWidth<Value> && site < slice_sites; ++site) {
      density[site] = 0;
      for (int i = 0; i < count; ++i) {
        double term = 0;
        for (int number = site; number < volume; number += slice_sites)
          term += by_site[std::ptrdiff_t{i} * volume + number];
        density[site] += rounded_term(chirality(sources[i]) * term, k);
      }
    }
  }
};

}  // namespace fugacity::FUGACITY_TARGET
