#include "host/products/box_sums.hpp"

#include <algorithm>
#include <utility>

namespace fugacity {
namespace {

/// More replicas than this are averaged in as many groups. These are independent too, and nearly as good.
constexpr int kMostBoxReplicas = 16;
/// So many boxes are worked on side by side, if the lattice allows it. Their products then stay in the cache.
constexpr int kBoxesAtOnce = 64;

}  // namespace

std::vector<double> pooled_density(std::span<const std::vector<float>> replicas, int group, int groups, int k,
                                   int sites) {
  std::vector<double> field(sites);
  int members = 0;
  for (std::size_t replica = group; replica < replicas.size(); replica += groups, ++members) {
    const auto own = std::span(replicas[replica]).subspan(static_cast<std::size_t>(k) * sites, sites);
    std::ranges::transform(field, own, field.begin(), std::plus{});
  }
  for (double& value : field) value /= members;
  return field;
}

std::array<std::vector<double>, 3> second_order_densities(const Measurement& measurement) {
  const int sites = measurement.extents.spatial_volume();
  std::array<std::vector<double>, 3> fields;
  fields.fill(std::vector<double>(sites));
  for (const Tier& tier : measurement.dynamical_tiers()) {
    const auto add = [&](std::vector<double>& field, int n, int group, int groups) {
      if (n < tier.lowest_order || n > tier.highest_order(measurement.order)) return;
      std::ranges::transform(field, pooled_density(tier.densities, group, groups, n - tier.lowest_order, sites),
                             field.begin(), std::plus{});
    };
    add(fields[0], 1, 0, 2);
    add(fields[1], 1, tier.exact ? 0 : 1, 2);
    add(fields[2], 2, 0, 1);
  }
  return fields;
}

std::vector<double> CentresLeft::take(const TierLayout& tier) {
  std::vector<double> own;
  for (int n = tier.lowest_order; n <= tier.highest_order; ++n)
    own.push_back(std::exchange(left_[static_cast<int>(tier.flavour) * order_ + n - 1], 0));
  return own;
}

CornerSums::CornerSums(std::span<const double> field, const Extents& extents, const Sides& longest)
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

BoxSums::BoxSums(const Measurement& measurement, const BoxMoments& boxes)
    : extents_(measurement.extents),
      shapes_(extents_, boxes.largest_window),
      lines_(std::clamp(kBoxesAtOnce / extents_[0], 1, extents_[1])) {
  while (extents_[1] % lines_ != 0) --lines_;
  CentresLeft centres(boxes.centres, boxes.order);
  for_each_tier(measurement, [&](const Tier& tier) {
    const int groups = std::min(static_cast<int>(tier.densities.size()), kMostBoxReplicas);
    const std::vector<double> own = centres.take(tiers_.emplace_back(TierLayout::of(tier, boxes.order, groups)));
    for (int group = 0; group < groups; ++group) {
      for (int k = 0; k < std::ssize(own); ++k) {
        std::vector<double> field = pooled_density(tier.densities, group, groups, k, extents_.spatial_volume());
        for (double& value : field) value -= own[k];
        fields_.emplace_back(field, extents_, shapes_.longest_sides());
      }
    }
  });
}

FUGACITY_WIDE_VECTORS void BoxSums::write_batch(const Sides& sides, int first_line, double* sums) const {
  const int y = first_line % extents_[1];
  const int z = first_line / extents_[1];
  for (const CornerSums& field : fields_) {
    for (int line = 0; line < lines_; ++line, sums += extents_[0]) field.along_line(sides, y + line, z, sums);
  }
}

}  // namespace fugacity
