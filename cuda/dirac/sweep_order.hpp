// An order of the sites for Gauss-Seidel sweeps on a CPU.
//
// The sub-lattices go in step, and each is cut into blocks. Blocks of one colour do not touch, so threads may take them
// in any order. Within a block, time runs fastest, then x, y and z.
#pragma once

#include <array>
#include <vector>

#include "cuda/lattice/site_tables.hpp"

namespace fugacity {

/// Where a hop finds its spinor and its link. Each index is layer × sites of a layer + site, to be used as an index of
/// layer 0. On a CPU no gaps lie between layers.
struct SweepHop {
  int neighbour = 0;  ///< The index of lane 0's neighbour.
  int link = 0;
};

struct SweepSite {
  int index = 0;  ///< The index of lane 0's site.
  int parity = 0;
  int earlier = 0;  ///< Bit d is set if the neighbour in direction d comes before this site.
  int outside = 0;  ///< Bit d is set if the neighbour in direction d lies in another block.
  std::array<SweepHop, kDirections> hops{};
};

struct SweepOrder {
  std::vector<SweepSite> sites;
  std::vector<int> block_starts;   ///< Where each block starts in `sites`, and then the number of sites.
  std::vector<int> colour_starts;  ///< The first block of each colour, and then the number of blocks.
};

SweepOrder make_sweep_order(const Extents& extents, int sublattices);

}  // namespace fugacity
