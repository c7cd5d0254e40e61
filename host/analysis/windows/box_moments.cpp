#include "host/analysis/windows/box_moments.hpp"

#include <algorithm>
#include <utility>

#include "host/analysis/windows/replica_products.hpp"

namespace fugacity {
namespace {

/// More replicas than this are averaged in as many groups. These are independent too, and nearly as good.
constexpr int kMostBoxReplicas = 16;
/// So many boxes are worked on side by side, if the lattice allows it. Their products then stay in the cache.
constexpr int kBoxesAtOnce = 64;

/// The sums of a periodic field over all boxes with one corner at the origin. Eight of them give any other box.
class CornerSums {
 public:
  CornerSums(std::span<const double> field, const Extents& extents, const Sides& longest)
      : length_(extents[0]), stride_{1, extents[0] + longest[0], 0} {
    stride_[2] = stride_[1] * (extents[1] + longest[1]);
    sums_.resize(stride_[2] * (extents[2] + longest[2]));
    for (int z = 1; z < extents[2] + longest[2]; ++z) {
      for (int y = 1; y < extents[1] + longest[1]; ++y) {
        const auto line = field.subspan(
            static_cast<std::size_t>((z - 1) % extents[2] * extents[1] + (y - 1) % extents[1]) * length_, length_);
        double* const own = &sums_[z * stride_[2] + y * stride_[1]];
        double along_line = 0;
        for (int x = 1; x < stride_[1]; ++x) {
          along_line += line[x <= length_ ? x - 1 : x - 1 - length_];
          own[x] = along_line + own[x - stride_[1]] + own[x - stride_[2]] - own[x - stride_[1] - stride_[2]];
        }
      }
    }
  }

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

template <class Visit>
void for_each_tier(const Measurement& measurement, const Visit& visit) {
  for (const Tier& tier : measurement.tiers) visit(tier);
  for (const Tier& tier : measurement.strange_tiers) visit(tier);
}

TierLayout layout_of(const Tier& tier, int order, int replicas) {
  return {tier.flavour, tier.lowest_order, tier.highest_order(order), replicas, tier.exact};
}

/// The centres, which the first tier that has a trace takes on itself.
class CentresLeft {
 public:
  CentresLeft(std::span<const double> centres, int order) : left_(centres.begin(), centres.end()), order_(order) {}

  /// [n - lowest_order]
  std::vector<double> take(const TierLayout& tier) {
    std::vector<double> own;
    for (int n = tier.lowest_order; n <= tier.highest_order; ++n)
      own.push_back(std::exchange(left_[static_cast<int>(tier.flavour) * order_ + n - 1], 0));
    return own;
  }

 private:
  std::vector<double> left_;
  int order_;
};

/// Density number `k` of a tier, averaged over every `groups`-th replica from `group` on, less `centre`.
std::vector<double> pooled_density(const Tier& tier, int group, int groups, int k, int sites, double centre) {
  std::vector<double> field(sites);
  int members = 0;
  for (std::size_t replica = group; replica < tier.densities.size(); replica += groups, ++members) {
    const auto own = std::span(tier.densities[replica]).subspan(static_cast<std::size_t>(k) * sites, sites);
    std::ranges::transform(field, own, field.begin(), std::plus{});
  }
  for (double& value : field) value = value / members - centre;
  return field;
}

Sides longest_sides(const BoxShapes& shapes) {
  Sides longest{};
  for (int shape = 0; shape < shapes.size(); ++shape) {
    for (const Sides& sides : shapes.orientations(shape))
      std::ranges::transform(longest, sides, longest.begin(), std::ranges::max);
  }
  return longest;
}

FUGACITY_WIDE_VECTORS void add_all_positions(ReplicaProducts& products, std::span<const CornerSums> fields,
                                             const Extents& extents, const Sides& sides, int lines) {
  for (int z = 0; z < extents[2]; ++z) {
    for (int y = 0; y < extents[1]; y += lines) {
      for (int field = 0; field < std::ssize(fields); ++field) {
        double* boxes = products.trace(field).data();
        for (int line = 0; line < lines; ++line, boxes += extents[0])
          fields[field].along_line(sides, y + line, z, boxes);
      }
      products.accumulate();
    }
  }
}

}  // namespace

bool has_all_densities(const Measurement& measurement) {
  bool has_all = !measurement.tiers.empty();
  for_each_tier(measurement,
                [&](const Tier& tier) { has_all = has_all && tier.densities.size() == tier.replicas.size(); });
  return has_all;
}

std::vector<double> mean_densities(const Measurement& measurement, const TraceAlgebra& algebra) {
  std::vector<double> means(algebra.variables());
  for_each_tier(measurement, [&](const Tier& tier) {
    const double count = static_cast<double>(tier.replicas.size()) * measurement.extents.spatial_volume();
    for (const std::vector<double>& replica : tier.replicas) {
      for (int n = algebra.step(); n <= algebra.order(); n += algebra.step())
        means[static_cast<int>(tier.flavour) * algebra.order() + n - 1] += replica[n - 1] / count;
    }
  });
  return means;
}

BoxMoments box_moments(const Measurement& measurement, int order) {
  const Extents& extents = measurement.extents;
  const TraceAlgebra algebra = TraceAlgebra::of(measurement, order);
  BoxMoments boxes{order, BoxShapes::largest_window_for(extents), mean_densities(measurement, algebra), {}};
  const BoxShapes shapes(extents, boxes.largest_window);

  std::vector<TierLayout> layouts;
  std::vector<CornerSums> fields;
  CentresLeft centres(boxes.centres, order);
  for_each_tier(measurement, [&](const Tier& tier) {
    const int groups = std::min(static_cast<int>(tier.densities.size()), kMostBoxReplicas);
    const std::vector<double> own = centres.take(layouts.emplace_back(layout_of(tier, order, groups)));
    for (int group = 0; group < groups; ++group) {
      for (int k = 0; k < std::ssize(own); ++k) {
        fields.emplace_back(pooled_density(tier, group, groups, k, extents.spatial_volume(), own[k]), extents,
                            longest_sides(shapes));
      }
    }
  });

  int lines = std::clamp(kBoxesAtOnce / extents[0], 1, extents[1]);
  while (extents[1] % lines != 0) --lines;
  ReplicaProducts products(algebra, layouts, lines * extents[0]);
  for (int shape = 0; shape < shapes.size(); ++shape) {
    for (const Sides& sides : shapes.orientations(shape)) add_all_positions(products, fields, extents, sides, lines);
    const Polynomial sums = products.take_sums();
    // The constant term has counted the boxes.
    for (double& moment : boxes.moments.emplace_back(sums.begin() + 1, sums.end())) moment /= sums.front();
  }
  return boxes;
}

Polynomial whole_volume_moments(const Measurement& measurement, const TraceAlgebra& algebra,
                                std::span<const double> centres) {
  std::vector<TierLayout> layouts;
  std::vector<double> traces;
  CentresLeft left(centres, algebra.order());
  for_each_tier(measurement, [&](const Tier& tier) {
    const std::vector<double> own =
        left.take(layouts.emplace_back(layout_of(tier, algebra.order(), static_cast<int>(tier.replicas.size()))));
    for (const std::vector<double>& replica : tier.replicas) {
      for (std::size_t k = 0; k < own.size(); ++k)
        traces.push_back(replica[tier.lowest_order - 1 + k] - own[k] * measurement.extents.spatial_volume());
    }
  });
  ReplicaProducts products(algebra, layouts, 1);
  for (int number = 0; number < std::ssize(traces); ++number) products.trace(number).front() = traces[number];
  products.accumulate();
  return products.take_sums();
}

}  // namespace fugacity
