// Sums a site kernel over each slice of the lattice across one axis.
#pragma once

#include <vector>

#include "cuda/lattice/field.hpp"
#include "cuda/targets/reducer.hpp"

namespace fugacity::FUGACITY_TARGET {

/// Sums Density over one slice for each slot. Density gives its sums at a Site.
template <class Density>
struct OnSlice {
  using Value = Lane<double>;
  static constexpr int kSums = Density::kSums;
  Geometry geometry;
  int stride;  ///< How far a step along the axis moves a site's number.
  int slices;
  Density density;

  FUGACITY_INLINE Tensor<Value, kSums> operator()(int index, int layer) const {
    const Site x = site_of(index, layer);
    Value weight{};
    for (int lane = 0; lane < kWidth<Value>; ++lane) {
      if (geometry.number(x, lane) / stride % slices == slot_of(layer)) set_lane(weight, lane, 1);
    }
    if (!any_lane(weight)) return {};
    return weight * density(x);
  }
};

class SliceSums {
 public:
  SliceSums(const Lattice& lattice, int axis) : lattice_(lattice), axis_(axis), reducer_(range()) {}

  template <class Density>
  std::vector<Totals<Density>> operator()(const Density& density) {
    const auto parts = reducer_.sum_each_layer(
        range(), OnSlice<Density>{lattice_.geometry(), lattice_.extents().stride(axis_), slices(), density});
    std::vector<Totals<Density>> sums(slices());
    for (int layer = 0; layer < range().layers; ++layer) {
      for (int i = 0; i < Density::kSums; ++i) sums[slot_of(layer)][i] += parts[layer][i];
    }
    return sums;
  }

 private:
  [[nodiscard]] int slices() const { return lattice_.extents()[axis_]; }
  [[nodiscard]] Range range() const { return lattice_.both_parities(slices()); }

  const Lattice& lattice_;
  int axis_;
  Reducer reducer_;
};

}  // namespace fugacity::FUGACITY_TARGET
