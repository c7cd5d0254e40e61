// Matrices, sites and paths for the plain reference.
#pragma once

#include <algorithm>
#include <cmath>

#include "tests/cuda/reference/plain_lattice.hpp"

namespace fugacity::plain {

using SpinMatrix = std::array<Number, 16>;
inline constexpr Number kI{0, 1};
inline constexpr ColourMatrix kUnit{1, 0, 0, 0, 1, 0, 0, 0, 1};

inline const std::array<SpinMatrix, 4> kGamma{{{0, 0, 0, kI, 0, 0, kI, 0, 0, -kI, 0, 0, -kI, 0, 0, 0},
                                               {0, 0, 0, 1, 0, 0, -1, 0, 0, -1, 0, 0, 1, 0, 0, 0},
                                               {0, 0, kI, 0, 0, 0, 0, -kI, -kI, 0, 0, 0, 0, kI, 0, 0},
                                               {0, 0, 1, 0, 0, 0, 0, 1, 1, 0, 0, 0, 0, 1, 0, 0}}};

template <std::size_t Entries>
std::array<Number, Entries> times(const std::array<Number, Entries>& a, const std::array<Number, Entries>& b) {
  const int n = Entries == 9 ? 3 : 4;
  std::array<Number, Entries> c{};
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < n; ++j) {
      for (int k = 0; k < n; ++k) c[n * i + j] += a[n * i + k] * b[n * k + j];
    }
  }
  return c;
}

template <std::size_t Entries>
std::array<Number, Entries> plus(std::array<Number, Entries> a, Number factor, const std::array<Number, Entries>& b) {
  for (std::size_t i = 0; i < Entries; ++i) a[i] += factor * b[i];
  return a;
}

inline ColourMatrix dagger(const ColourMatrix& a) {
  ColourMatrix b;
  for (int i = 0; i < 9; ++i) b[i] = std::conj(a[i % 3 * 3 + i / 3]);
  return b;
}

inline Number third_of_trace(const ColourMatrix& a) { return (a[0] + a[4] + a[8]) / 3.0; }

inline Point point(const Extents& e, int site) {
  return {site % e[0], site / e[0] % e[1], site / e[0] / e[1] % e[2], site / e[0] / e[1] / e[2]};
}

inline int site_at(const Extents& e, const Point& x) { return x[0] + e[0] * (x[1] + e[1] * (x[2] + e[2] * x[3])); }

/// Steps are ±1 to ±4 for ±x to ±t.
inline int neighbour(const Extents& e, int site, int step) {
  Point x = point(e, site);
  const int mu = std::abs(step) - 1;
  x[mu] = (x[mu] + (step > 0 ? 1 : e[mu] - 1)) % e[mu];
  return site_at(e, x);
}

inline ColourMatrix path(const GaugeField& field, int site, const std::vector<int>& steps) {
  ColourMatrix product = kUnit;
  for (const int step : steps) {
    const int next = neighbour(field.extents, site, step);
    ColourMatrix link;
    std::copy_n(&field.links[36 * (step > 0 ? site : next) + 9 * (std::abs(step) - 1)], 9, link.begin());
    product = times(product, step > 0 ? link : dagger(link));
    site = next;
  }
  return product;
}

inline constexpr SpinMatrix kSpinUnit{1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};

}  // namespace fugacity::plain
