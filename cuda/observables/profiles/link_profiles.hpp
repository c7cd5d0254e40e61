// Answers SlicePlaquetteQuery and PolyakovFieldQuery.
#pragma once

#include "cuda/api/queries/link_profiles.hpp"
#include "cuda/lattice/loops.hpp"
#include "cuda/lattice/slice_sums.hpp"

namespace fugacity::FUGACITY_TARGET {

/// Re tr of the three spatial plaquettes at a site, and of the three temporal ones.
struct PlaquetteDensity {
  using Value = Lane<double>;
  static constexpr int kSums = 2;
  Paths paths;

  FUGACITY_INLINE Tensor<Value, kSums> operator()(Site x) const {
    Value spatial{};
    Value temporal{};
    FUGACITY_KEEP_LOOP
    for (int plane = 0; plane < kPlanes; ++plane) {
      const int mu = first_axis(plane);
      const int nu = second_axis(plane);
      (nu == kTime ? temporal : spatial) += inner(paths.staple(x, mu, nu), paths.link(x, mu).value()).re;
    }
    return {spatial, temporal};
  }
};

/// The sites of the first time slice write their lines.
struct WritePolyakovField {
  using Value = Lane<double>;
  Paths paths;
  double* field;

  FUGACITY_INLINE void operator()(int index, int layer) const {
    const Site x = site_of(index, layer);
    const Value loop = trace(polyakov_line(paths, x)).re / 3;
    for (int lane = 0; lane < kWidth<Value>; ++lane) {
      if (paths.geometry.time_slice(x, lane) == 0) field[paths.geometry.number(x, lane)] = get_lane(loop, lane);
    }
  }
};

inline std::vector<SlicePlaquettes> compute(const Links& links, const SlicePlaquetteQuery& /*query*/) {
  const double traces = 9.0 * links.lattice().extents().spatial_volume();
  std::vector<SlicePlaquettes> slices;
  for (const auto& sums : SliceSums(links.lattice(), kTime)(PlaquetteDensity{links.paths()}))
    slices.push_back({sums[0] / traces, sums[1] / traces});
  return slices;
}

inline std::vector<double> compute(const Links& links, const PolyakovFieldQuery& /*query*/) {
  std::vector<double> field(links.lattice().extents().spatial_volume());
  const Buffer<double> on_device(field.size());
  for_each_site(links.lattice().both_parities(), WritePolyakovField{links.paths(), on_device.data()});
  on_device.download(field);
  return field;
}

}  // namespace fugacity::FUGACITY_TARGET
