#include "host/products/box_shapes.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace fugacity {

std::vector<Sides> orientations_of(const Sides& sides, const Extents& extents) {
  std::set<Sides> turned;
  std::array axes{0, 1, 2};
  do {
    if (extents[axes[0]] == extents[0] && extents[axes[1]] == extents[1])
      turned.insert({sides[axes[0]], sides[axes[1]], sides[axes[2]]});
  } while (std::ranges::next_permutation(axes).found);
  return {turned.begin(), turned.end()};
}

BoxShapes::BoxShapes(const Extents& extents, int largest_window) {
  for (int window = 1; window <= largest_window; ++window) {
    std::map<int, double> weights;
    for (int shortened = 7; shortened >= 0; --shortened) {
      Sides sides{};
      double weight = 1;
      for (int axis = 0; axis < 3; ++axis) {
        const int step = shortened >> axis & 1;
        const bool is_whole = 2 * window > extents[axis];
        sides[axis] = is_whole ? (1 - step) * extents[axis] : window - step;
        weight *= is_whole ? 1.0 / extents[axis] : 1 - 2 * step;
      }
      if (std::ranges::min(sides) > 0) weights[shape_of(sides, extents)] += weight;
    }
    std::vector<Part>& parts = parts_.emplace_back();
    for (const auto& [shape, weight] : weights) parts.push_back({shape, weight});
  }
}

int BoxShapes::largest_window_for(const Extents& extents) {
  return std::min(std::max({extents[0], extents[1], extents[2]}) / 2, 3 * extents[kTime]);
}

int BoxShapes::volume(int shape) const {
  const Sides& sides = orientations_[shape].front();
  return sides[0] * sides[1] * sides[2];
}

Sides BoxShapes::longest_sides() const {
  Sides longest{};
  for (const std::vector<Sides>& orientations : orientations_) {
    for (const Sides& sides : orientations) std::ranges::transform(longest, sides, longest.begin(), std::ranges::max);
  }
  return longest;
}

int BoxShapes::shape_of(const Sides& sides, const Extents& extents) {
  const std::vector<Sides> orientations = orientations_of(sides, extents);
  const auto shape = static_cast<int>(std::ranges::find(orientations_, orientations) - orientations_.begin());
  if (shape == size()) orientations_.push_back(orientations);
  return shape;
}

}  // namespace fugacity
