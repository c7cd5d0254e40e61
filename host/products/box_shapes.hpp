// The boxes whose free energies Φ add up to that of a window.
//
// The sum of (-1)^(i + j + k) Φ(w - i, w - j, w - k) over i, j, k in {0, 1} is the share of ln Z per site from all sets
// of points that fit into a cube of side w. Along an axis of fewer than 2w sites a set might fit in two ways, so there
// the box takes the whole axis, and Φ is divided by its length.
#pragma once

#include <array>
#include <vector>

#include "cuda/api/extents.hpp"

namespace fugacity {

using Sides = std::array<int, 3>;

/// All boxes that an exchange of equally long axes makes of these sides, in ascending order.
std::vector<Sides> orientations_of(const Sides& sides, const Extents& extents);

class BoxShapes {
 public:
  struct Part {
    int shape;
    double weight;
  };

  /// The shapes for the windows from 1 to `largest_window`. Those of a smaller window come first.
  BoxShapes(const Extents& extents, int largest_window);
  /// The largest window that a measurement keeps: half the longest extent, but at most 3 / T.
  static int largest_window_for(const Extents& extents);

  [[nodiscard]] int largest_window() const { return static_cast<int>(parts_.size()); }
  [[nodiscard]] int size() const { return static_cast<int>(orientations_.size()); }
  /// The boxes of one shape differ by an exchange of axes of equal length, so they have the same Φ.
  [[nodiscard]] const std::vector<Sides>& orientations(int shape) const { return orientations_[shape]; }
  [[nodiscard]] int volume(int shape) const;
  /// The longest side of any box along each axis.
  [[nodiscard]] Sides longest_sides() const;
  [[nodiscard]] const std::vector<Part>& parts_of(int window) const { return parts_[window - 1]; }

 private:
  int shape_of(const Sides& sides, const Extents& extents);

  std::vector<std::vector<Sides>> orientations_;
  std::vector<std::vector<Part>> parts_;
};

}  // namespace fugacity
