#include "host/products/box_moments.hpp"

#include <algorithm>
#include <utility>

#include "host/products/box_sums.hpp"

namespace fugacity {

bool has_all_densities(const Measurement& measurement) {
  const auto has_all = [](const Tier& tier) { return tier.densities.size() == tier.replicas.size(); };
  return !measurement.tiers.empty() && std::ranges::all_of(measurement.tiers, has_all) &&
         std::ranges::all_of(measurement.strange_tiers, has_all);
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
  const TraceAlgebra algebra = TraceAlgebra::of(measurement, order);
  BoxMoments boxes{order, BoxShapes::largest_window_for(measurement.extents), mean_densities(measurement, algebra), {}};
  const BoxSums box_sums(measurement, boxes);
  ReplicaProducts products(algebra, box_sums.tiers(), box_sums.width());
  for (int shape = 0; shape < box_sums.shapes().size(); ++shape) {
    box_sums.for_each_batch(shape, products.traces(), [&] { products.accumulate(); });
    const Polynomial sums = products.take_sums();
    // The constant term has counted the boxes.
    for (double& moment : boxes.moments.emplace_back(sums.begin() + 1, sums.end())) moment /= sums.front();
  }
  return boxes;
}

void keep_light_terms(BoxMoments& boxes, const TraceAlgebra& algebra) {
  const TraceAlgebra light(algebra.order(), 1, algebra.step());
  boxes.centres.resize(light.variables());
  for (std::vector<double>& moments : boxes.moments) {
    const std::vector<double> all = std::exchange(moments, {});
    for (int term = 1; term < light.size(); ++term)
      moments.push_back(all.at(algebra.find(light.term(term)).value_or(0) - 1));
  }
}

Polynomial whole_volume_moments(const Measurement& measurement, const TraceAlgebra& algebra,
                                std::span<const double> centres) {
  std::vector<TierLayout> layouts;
  std::vector<double> traces;
  CentresLeft left(centres, algebra.order());
  for_each_tier(measurement, [&](const Tier& tier) {
    const std::vector<double> own =
        left.take(layouts.emplace_back(TierLayout::of(tier, algebra.order(), static_cast<int>(tier.replicas.size()))));
    for (const std::vector<double>& replica : tier.replicas) {
      for (std::size_t k = 0; k < own.size(); ++k)
        traces.push_back(replica[tier.lowest_order - 1 + k] - own[k] * measurement.extents.spatial_volume());
    }
  });
  ReplicaProducts products(algebra, layouts, 1);
  std::ranges::copy(traces, products.traces().begin());
  products.accumulate();
  return products.take_sums();
}

}  // namespace fugacity
