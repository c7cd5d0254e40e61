// Hierarchical probing: splits a time slice into pieces whose sites lie far apart, so that noise between near sites
// drops out of a trace.
#pragma once

#include <vector>

#include "cuda/api/extents.hpp"
#include "cuda/api/source.hpp"

namespace fugacity {

/// The piece of spatial site (x, y, z), for 8^l, 2 × 8^l or 4 × 8^l pieces. Each piece is a simple, face-centred or
/// body-centred cubic lattice built on cubes of side 2^l. Any split is unbiased: where an extent is no multiple of
/// the period, two sites of a piece merely come closer across the boundary.
constexpr int probing_piece(int pieces, int x, int y, int z) {
  int piece = 0;
  for (; pieces >= 8; pieces /= 8, x /= 2, y /= 2, z /= 2) piece = 8 * piece + x % 2 + 2 * (y % 2) + 4 * (z % 2);
  if (pieces == 2) return 2 * piece + (x + y + z) % 2;
  if (pieces == 4) return 4 * piece + (x + z) % 2 + 2 * ((y + z) % 2);
  return piece;
}

/// The piece of the site with lexicographic number `place` in a slice of nx × ny × nz sites.
constexpr int spatial_piece(int pieces, int place, int nx, int ny) {
  return pieces == kEverySite ? place : probing_piece(pieces, place % nx, place / nx % ny, place / nx / ny);
}

/// The piece of site (x, y, z, t) in a four-dimensional split into any power of two. From 2 pieces on no neighbours
/// share a piece, and from 32 on no sites that are fewer than four steps apart.
constexpr int spacetime_piece(int pieces, int x, int y, int z, int t) {
  int piece = 0;
  for (; pieces >= 16; pieces /= 16, x /= 2, y /= 2, z /= 2, t /= 2)
    piece = 16 * piece + x % 2 + 2 * (y % 2) + 4 * (z % 2) + 8 * (t % 2);
  return pieces * piece + ((x + y + z + t) % 2 + 2 * ((x + y) % 2) + 4 * ((x + z) % 2)) % pieces;
}

/// The values of Source::spatial_piece that cover a slice. Deep probing leaves pieces empty on a small lattice.
std::vector<int> occupied_pieces(const Extents& extents, int pieces);

}  // namespace fugacity
