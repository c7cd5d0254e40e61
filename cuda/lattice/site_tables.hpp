// Numbers the sites of each parity for a target, and lists their neighbours.
//
// Shifts by half an extent form a group (Z_2)^4. Its parity-preserving part has 16 elements if all extents are
// multiples of 4, and 8 otherwise. A subgroup of it maps each site to one equivalent site per sub-lattice, and these
// get consecutive indices, outer × sublattices + lane. The group is Abelian and each element is its own inverse, so
// the neighbour of lane l is the neighbour of lane 0 with l XORed into its index.
#pragma once

#include <vector>

#include "cuda/api/extents.hpp"

namespace fugacity {

/// Directions 0 to 3 point forwards, and 4 to 7 backwards.
inline constexpr int kDirections = 2 * kDimensions;

struct SiteTables {
  std::vector<int> lexicographic;  ///< [parity][index]: the site's number with x fastest, then y, z, t.
  std::vector<int> neighbours;     ///< [parity][direction][outer]: the index of lane 0's neighbour.
};

int max_sublattices(const Extents& extents);

/// The tables for a target with so many sub-lattices. `sublattices` is a power of two, at most
/// max_sublattices(extents).
SiteTables make_site_tables(const Extents& extents, int sublattices);

}  // namespace fugacity
