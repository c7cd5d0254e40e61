// Answers LocalLineQuery.
#pragma once

#include "cuda/observables/lines/lines.hpp"
#include "cuda/observables/lines/local_kernels.hpp"
#include "cuda/targets/reducer.hpp"

namespace fugacity::FUGACITY_TARGET {

/// The summed-area table of the densities, for PairProducts::below.
inline std::vector<DensityTriple> sums_below(const Extents& extents,
                                             const std::array<std::vector<double>, 3>& densities) {
  const std::array strides{1, 2 * extents[0], 4 * extents[0] * extents[1]};
  const auto coordinate = [&](int point, int k) { return point / strides.at(k) % (2 * extents[k]); };
  std::vector<DensityTriple> sums(8 * densities[0].size());
  for (int point = 0; point < std::ssize(sums); ++point) {
    if (coordinate(point, 0) == 0 || coordinate(point, 1) == 0 || coordinate(point, 2) == 0) continue;
    int site = 0;
    for (int k = 0; k < 3; ++k) site += (coordinate(point, k) - 1) % extents[k] * extents.stride(k);
    sums[point] = {densities[0][site], densities[1][site], densities[2][site]};
  }
  for (int k = 0; k < 3; ++k) {
    for (int point = 0; point < std::ssize(sums); ++point) {
      for (int n = 0; n < 3 && coordinate(point, k) > 0; ++n) sums[point][n] += sums[point - strides.at(k)][n];
    }
  }
  return sums;
}

inline LocalLineQuery::Answer compute(const Links& links, const LocalLineQuery& query) {
  const Extents& all = links.lattice().extents();
  const int sites = all.spatial_volume();
  const auto fits = [&](const std::array<int, 3>& span) {
    return std::ranges::min(span) >= 0 && span[0] < all[0] && span[1] < all[1] && span[2] < all[2];
  };
  const auto is_whole = [&](const std::vector<double>& field) { return std::ssize(field) == sites; };
  if (!std::ranges::all_of(query.densities, is_whole) || query.largest_window < 1 ||
      !std::ranges::all_of(query.spans, fits))
    throw InputError("local correlators need a window, the densities of every spatial site, and spans that fit");

  const CoulombGauge fixed(links, query.fixing);
  LocalLineQuery::Answer answer{correlate_lines(fixed, query.fixing), {}};
  const Buffer<Complex<double>> lines(std::size_t{9} * all.volume());
  for (int start = 0; start < all[kTime]; ++start) {
    const SpatialArrays own{lines.data() + std::ptrdiff_t{9} * start * sites, sites};
    for_each_site(links.lattice().both_parities(), GatherLines{fixed.links.paths(), start, own});
  }
  const SpatialPoint extents{all[0], all[1], all[2]};
  const Buffer<DensityTriple> below{std::span<const DensityTriple>(sums_below(all, query.densities))};
  const Buffer<Complex<double>> storage(std::size_t{kPairObservables} * sites);
  const SpatialArrays observables{storage.data(), sites};
  const Range windows{sites, query.largest_window};
  Reducer reducer(windows);
  for (const std::array<int, 3>& edges : query.spans) {
    const SpatialPoint span{edges[0], edges[1], edges[2]};
    for_each_site({sites, 1}, PairObservables{extents, span, all[kTime], {lines.data(), sites}, observables});
    std::vector<double>& row = answer.products.emplace_back();
    for (const auto& sums : reducer.sum_each_layer(windows, PairProducts{extents, span, below.data(), observables})) {
      for (int k = 0; k < kPairProducts; ++k) row.push_back(sums[k] / sites);
    }
  }
  return answer;
}

}  // namespace fugacity::FUGACITY_TARGET
