// The dataset `densities` of a group: float [replicas, orders, z, y, x]. Packs may drop it.
#pragma once

#include <algorithm>

#include "cuda/api/extents.hpp"
#include "host/io/hdf5/checked_values.hpp"
#include "host/io/hdf5/packed_measurements.hpp"

namespace fugacity {

inline std::vector<std::size_t> density_shape(std::size_t replicas, int orders, const Extents& extents) {
  const auto size = [](int count) { return static_cast<std::size_t>(count); };
  return {replicas, size(orders), size(extents[2]), size(extents[1]), size(extents[0])};
}

/// Adds the replicas' densities to the group, or nothing if there are none.
inline void encode_densities(const std::vector<std::vector<float>>& replicas, int orders, const Extents& extents,
                             hdf5::Group& group) {
  if (replicas.empty()) return;
  hdf5::Array<double> densities{density_shape(replicas.size(), orders, extents), {}, true};
  for (const std::vector<float>& replica : replicas)
    densities.values.insert(densities.values.end(), replica.begin(), replica.end());
  group.datasets[kDensitiesDataset] = std::move(densities);
}

/// Whether the group's replicas were measured with densities, also if a pack has dropped them.
inline bool keeps_densities_in(const hdf5::Group& group) {
  return group.attributes.contains("keeps_densities") && bounded_attribute(group, "keeps_densities", 0, 1) == 1;
}

/// The densities of the first replicas, which may be none.
inline std::vector<std::vector<float>> decode_densities(const hdf5::Group& group, std::size_t most_replicas, int orders,
                                                        const Extents& extents) {
  std::vector<std::vector<float>> densities;
  if (!group.datasets.contains(kDensitiesDataset)) return densities;
  const std::vector<std::size_t>& shape = group.dataset<double>(kDensitiesDataset).shape;
  const std::size_t replicas = std::clamp<std::size_t>(shape.empty() ? 1 : shape.front(), 1, most_replicas);
  const std::span<const double> values =
      hdf5::finite_values<double>(group, kDensitiesDataset, density_shape(replicas, orders, extents));
  const auto length = static_cast<std::ptrdiff_t>(values.size() / replicas);
  for (auto row = values.begin(); row != values.end(); row += length) densities.emplace_back(row, row + length);
  return densities;
}

}  // namespace fugacity
