// Correlates Polyakov lines at all distances by Fourier transforms, one axis at a time, in V_s (N_x + N_y + N_z) steps.
// The arrays are plain: [component][site of one slice], with x fastest.
#pragma once

#include "cuda/api/line_correlators.hpp"
#include "cuda/lattice/loops.hpp"

namespace fugacity::FUGACITY_TARGET {

struct SpatialArrays {
  Complex<double>* data;
  std::ptrdiff_t sites;
  [[nodiscard]] FUGACITY_INLINE Complex<double>& operator()(int component, int site) const {
    return data[component * sites + site];
  }
};

/// Stores the lines that begin on the slice `start`. Layers are parities.
struct GatherLines {
  using Value = Lane<double>;
  Paths paths;
  int start;
  SpatialArrays lines;

  FUGACITY_INLINE void operator()(int index, int parity) const {
    bool is_wanted = false;
    for (int lane = 0; lane < kWidth<Value>; ++lane)
      is_wanted = is_wanted || paths.geometry.time_slice({parity, index}, lane) == start;
    if (!is_wanted) return;
    const Matrix<Value> line = polyakov_line(paths, {parity, index});
    for (int lane = 0; lane < kWidth<Value>; ++lane) {
      const int site = paths.geometry.number({parity, index}, lane) - start * paths.geometry.spatial_volume();
      if (site < 0 || site >= lines.sites) continue;
      FUGACITY_UNROLL
      for (int k = 0; k < 9; ++k) {
        lines(k, site) = {get_lane(line[k / 3][k % 3].re, lane), get_lane(line[k / 3][k % 3].im, lane)};
      }
    }
  }
};

/// The discrete Fourier transform along one spatial axis. Layers are components.
struct FourierAlongAxis {
  using Value = Lane<double>;
  SpatialArrays in;
  SpatialArrays out;
  const Complex<double>* roots_of_unity;
  int extent;
  int stride;

  FUGACITY_INLINE void operator()(int index, int component) const {
    for (int site = index; site < index + kWidth<Value>; ++site) {
      const int k = site / stride % extent;
      Complex<double> sum{};
      for (int n = 0; n < extent; ++n) {
        add_product(sum, roots_of_unity[k * n % extent], in(component, site + (n - k) * stride));
      }
      out(component, site) = sum;
    }
  }
};

/// The channels from tr Ω†(x) Ω(y), tr Ω†(x) tr Ω(y), tr Ω(x) Ω(y) and tr Ω(x) tr Ω(y).
FUGACITY_INLINE Tensor<Complex<double>, kChannels> colour_channels(double with_adjoint, double traces_with_adjoint,
                                                                   Complex<double> plain, Complex<double> traces) {
  return {Complex<double>{with_adjoint / 3, 0}, Complex<double>{traces_with_adjoint / 8 - with_adjoint / 24, 0},
          (1.0 / 12) * (traces + plain), (1.0 / 6) * (traces - plain)};
}

/// The four channels in momentum space, from the transform of Ω.
struct ChannelProducts {
  using Value = Lane<double>;
  Tensor<int, kDimensions> extents;
  SpatialArrays lines;
  SpatialArrays channels;

  [[nodiscard]] FUGACITY_INLINE int opposite(int momentum) const {
    int result = 0;
    int stride = 1;
    FUGACITY_UNROLL
    for (int k = 0; k < 3; ++k) {
      result += (extents[k] - momentum / stride % extents[k]) % extents[k] * stride;
      stride *= extents[k];
    }
    return result;
  }

  FUGACITY_INLINE void operator()(int index, int /*layer*/) const {
    for (int p = index; p < index + kWidth<Value>; ++p) {
      const int minus_p = opposite(p);
      const auto trace_at = [&](int site) { return lines(0, site) + lines(4, site) + lines(8, site); };
      double with_adjoint = 0;  // tr Ω†(x) Ω(y)
      Complex<double> plain{};  // tr Ω(x) Ω(y)
      for (int k = 0; k < 9; ++k) {
        with_adjoint += norm2(lines(k, p));
        add_product(plain, lines(k, minus_p), lines(k % 3 * 3 + k / 3, p));
      }
      const auto own = colour_channels(with_adjoint, norm2(trace_at(p)), plain, trace_at(minus_p) * trace_at(p));
      FUGACITY_UNROLL
      for (int channel = 0; channel < kChannels; ++channel) channels(channel, p) = own[channel];
    }
  }
};

}  // namespace fugacity::FUGACITY_TARGET
