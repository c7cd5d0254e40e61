// The colour channels of Polyakov-line correlators.
#pragma once

#include <algorithm>
#include <map>
#include <numbers>
#include <utility>

#include "cuda/api/line_correlators.hpp"
#include "cuda/lattice/transfer.hpp"
#include "cuda/observables/lines/coulomb_gauge.hpp"
#include "cuda/observables/lines/line_correlation.hpp"

namespace fugacity::FUGACITY_TARGET {

/// Transforms the first `components` arrays of `from` into `to`, and overwrites `from` on the way.
inline void spatial_fourier(const Extents& extents, SpatialArrays from, SpatialArrays to, int components) {
  for (int k = 0; k < 3; ++k, std::swap(from, to)) {
    std::vector<Complex<double>> roots;
    for (int n = 0; n < extents[k]; ++n) {
      const std::complex<double> root = std::polar(1.0, 2 * std::numbers::pi * n / extents[k]);
      roots.push_back({root.real(), root.imag()});
    }
    const Buffer<Complex<double>> table{std::span<const Complex<double>>(roots)};
    for_each_site({extents.spatial_volume(), components},
                  FourierAlongAxis{from, to, table.data(), extents[k], extents.stride(k)});
  }
}

/// The displacements at each minimal-image r² above 0.
using Shells = std::map<int, std::vector<int>>;

inline Shells distance_shells(const Extents& extents) {
  Shells shells;
  for (int site = 1; site < extents.spatial_volume(); ++site) {
    int r2 = 0;
    for (int k = 0; k < 3; ++k) {
      const int x = site / extents.stride(k) % extents[k];
      r2 += std::min(x, extents[k] - x) * std::min(x, extents[k] - x);
    }
    shells[r2].push_back(site);
  }
  return shells;
}

/// The correlators of the lines that begin on the slice `start`, in the gauge of the given links.
inline ChannelValues correlate_lines(const Links& links, int start, const Shells& shells) {
  const Extents& extents = links.lattice().extents();
  const int sites = extents.spatial_volume();
  const Buffer<Complex<double>> first(std::size_t{9} * sites);
  const Buffer<Complex<double>> second(first.size());
  const SpatialArrays a{first.data(), sites};
  const SpatialArrays b{second.data(), sites};
  for_each_site(links.lattice().both_parities(), GatherLines{links.paths(), start, a});
  spatial_fourier(extents, a, b, 9);
  for_each_site({sites, 1}, ChannelProducts{links.lattice().geometry().extents, b, a});
  // A second forward transform reverses the displacement, which has the same length.
  spatial_fourier(extents, a, b, kChannels);
  std::vector<Complex<double>> by_displacement(static_cast<std::size_t>(kChannels) * sites);
  second.download(by_displacement);

  ChannelValues channels;
  for (const auto& [r2, members] : shells) {
    for (int channel = 0; channel < kChannels; ++channel) {
      std::complex<double> sum = 0;
      for (const int site : members) {
        const Complex<double>& value = by_displacement[static_cast<std::size_t>(channel) * sites + site];
        sum += std::complex(value.re, is_quark_pair(channel) ? value.im : 0);
      }
      channels[channel].push_back(sum / (1.0 * sites * sites * static_cast<double>(members.size())));
    }
  }
  return channels;
}

inline LineCorrelators correlate_lines(const CoulombGauge& fixed, const GaugeFixing& fixing) {
  const Links& links = fixed.links;
  const Shells shells = distance_shells(links.lattice().extents());
  const int slices = links.lattice().extents()[kTime];
  LineCorrelators result;
  result.gauge_tolerance = fixing.tolerance;
  result.divergence = fixed.divergence;
  result.sweeps = fixed.sweeps;
  for (const auto& [r2, members] : shells) result.r2.push_back(r2);
  result.over_all_starts.fill(std::vector<std::complex<double>>(shells.size()));
  for (int start = 0; start < slices; ++start) {
    const ChannelValues own = correlate_lines(links, start, shells);
    if (start == 0) result.channels = own;
    for (int channel = 0; channel < kChannels; ++channel) {
      for (std::size_t i = 0; i < shells.size(); ++i)
        result.over_all_starts[channel][i] += own[channel][i] / (1.0 * slices);
    }
  }
  return result;
}

inline LineCorrelators compute(const Links& links, const LineQuery& query) {
  return correlate_lines(CoulombGauge(links, query.fixing), query.fixing);
}

inline CoulombGaugeQuery::Answer compute(const Links& links, const CoulombGaugeQuery& query) {
  return download(links.lattice(), CoulombGauge(links, query.fixing).links.field().view(), kDimensions);
}

}  // namespace fugacity::FUGACITY_TARGET
