// The sums of one configuration's densities over boxes at every position, for each trace of each replica.
#pragma once

#include <span>
#include <vector>

#include "host/products/box_shapes.hpp"
#include "host/products/replica_products.hpp"

namespace fugacity {

/// Visits the tiers of all flavours, with the light ones first.
template <class Visit>
void for_each_tier(const Measurement& measurement, const Visit& visit) {
  for (const Tier& tier : measurement.tiers) visit(tier);
  for (const Tier& tier : measurement.strange_tiers) visit(tier);
}

/// Density number `k` of these replicas, averaged over every `groups`-th from `group` on.
std::vector<double> pooled_density(std::span<const std::vector<float>> replicas, int group, int groups, int k,
                                   int sites);

/// Im d_1 from the even replicas, the same from the odd ones, and d_2, of the dynamical quarks. An exact replica serves
/// as both. The measurement must have all densities, and reach order 2.
std::array<std::vector<double>, 3> second_order_densities(const Measurement& measurement);

/// What is subtracted from each d_n at every site. The first tier that has a trace takes its centre on itself.
class CentresLeft {
 public:
  /// `centres` is laid out as BoxMoments::centres.
  CentresLeft(std::span<const double> centres, int order) : left_(centres.begin(), centres.end()), order_(order) {}

  /// The centres that this tier subtracts, as [n - lowest_order]. Later tiers get 0 for the same traces.
  std::vector<double> take(const TierLayout& tier);

 private:
  std::vector<double> left_;
  int order_;
};

/// The sums of a periodic field over all boxes with one corner at the origin (a summed-area table). Eight of them give
/// any other box.
class CornerSums {
 public:
  CornerSums(std::span<const double> field, const Extents& extents, const Sides& longest);

  /// The sums over the boxes that begin on the line (y, z).
  void along_line(const Sides& sides, int y, int z, double* __restrict boxes) const {
    const double* const corner = &sums_[z * stride_[2] + y * stride_[1]];
    const std::ptrdiff_t b = sides[1] * stride_[1];
    const std::ptrdiff_t c = sides[2] * stride_[2];
    const auto slab = [&](int x) { return (corner[x + b + c] - corner[x + c]) - (corner[x + b] - corner[x]); };
    for (int x = 0; x < length_; ++x) boxes[x] = slab(x + sides[0]) - slab(x);
  }

 private:
  int length_;
  std::array<std::ptrdiff_t, 3> stride_;
  std::vector<double> sums_;
};

class BoxSums {
 public:
  /// The sums for the order, windows and centres of `boxes`. The measurement must have all densities.
  BoxSums(const Measurement& measurement, const BoxMoments& boxes);

  [[nodiscard]] const BoxShapes& shapes() const { return shapes_; }
  /// The layout of each tier. One with many replicas has groups of them in their place.
  [[nodiscard]] std::span<const TierLayout> tiers() const { return tiers_; }
  [[nodiscard]] int traces() const { return static_cast<int>(fields_.size()); }
  /// The positions come in batches of this many.
  [[nodiscard]] int width() const { return lines_ * extents_[0]; }

  /// For each batch of positions of each orientation, writes `sums` and calls `visit`. They are [trace][position], with
  /// the traces numbered by tier, then by replica, and then by order.
  template <class Visit>
  void for_each_batch(int shape, std::span<double> sums, const Visit& visit) const {
    for (const Sides& sides : shapes_.orientations(shape)) {
      for (int line = 0; line < extents_[1] * extents_[2]; line += lines_) {
        write_batch(sides, line, sums.data());
        visit();
      }
    }
  }

 private:
  void write_batch(const Sides& sides, int first_line, double* sums) const;

  Extents extents_;
  BoxShapes shapes_;
  int lines_;  ///< How many rows of sites along x make one batch.
  std::vector<TierLayout> tiers_;
  std::vector<CornerSums> fields_;
};

}  // namespace fugacity
