#include "cuda/api/probing.hpp"

#include <set>

namespace fugacity {

std::vector<int> occupied_pieces(const Extents& extents, int pieces) {
  std::set<int> occupied;
  for (int place = 0; place < extents.spatial_volume(); ++place) {
    occupied.insert(spatial_piece(pieces, place, extents[0], extents[1]));
  }
  return {occupied.begin(), occupied.end()};
}

}  // namespace fugacity
