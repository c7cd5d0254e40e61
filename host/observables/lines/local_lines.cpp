#include "host/observables/lines/local_lines.hpp"

#include <algorithm>
#include <map>

#include "host/products/box_moments.hpp"
#include "host/products/box_sums.hpp"
#include "host/products/reachable_order.hpp"

namespace fugacity {

std::vector<PairClass> pair_classes(const Extents& extents) {
  const int reach = std::min(extents[kTime], std::min({extents[0], extents[1], extents[2]}) / 2 - 1);
  std::map<std::pair<int, std::vector<Sides>>, int> counts;
  for (int x = -reach; x <= reach; ++x) {
    for (int y = -reach; y <= reach; ++y) {
      for (int z = -reach; z <= reach; ++z) {
        const int r2 = x * x + y * y + z * z;
        if (r2 > 0 && r2 <= reach * reach)
          ++counts[{r2, orientations_of({std::abs(x), std::abs(y), std::abs(z)}, extents)}];
      }
    }
  }
  std::vector<PairClass> classes;
  for (const auto& [key, count] : counts) classes.push_back({key.second, key.first, count});
  return classes;
}

int largest_pair_window(const Extents& extents) {
  const int largest = std::min(2 * extents[kTime], 3 * std::max({extents[0], extents[1], extents[2]}) / 8);
  return 4 * largest >= 5 * extents[kTime] ? largest : 0;
}

void measure_lines(Engine& engine, const GaugeFixing& fixing, Measurement& measurement) {
  const int largest_window = largest_pair_window(measurement.extents);
  std::vector<std::vector<double>>& products = measurement.local_lines.products;
  products.clear();
  if (largest_window == 0 || measurement.quark.imaginary_mu != 0 || !has_all_densities(measurement) ||
      reachable_order(measurement) < 2) {
    measurement.lines = engine.ask(LineQuery{fixing});
    return;
  }
  const std::vector<PairClass> classes = pair_classes(measurement.extents);
  LocalLineQuery query{fixing, {}, largest_window, second_order_densities(measurement)};
  for (const PairClass& own : classes) std::ranges::copy(own.spans, std::back_inserter(query.spans));
  LocalLineQuery::Answer answer = engine.ask(query);
  measurement.lines = std::move(answer.lines);
  auto next = answer.products.begin();
  for (const PairClass& own : classes) {
    std::vector<double>& mean = products.emplace_back(next->size());
    for (std::size_t i = 0; i < own.spans.size(); ++i) std::ranges::transform(mean, *next++, mean.begin(), std::plus{});
    for (double& product : mean) product = static_cast<float>(product / static_cast<double>(own.spans.size()));
  }
}

}  // namespace fugacity
