#include "host/products/reachable_order.hpp"

#include <fmt/ranges.h>

#include <vector>

#include "cuda/api/setting_names.hpp"
#include "host/products/products.hpp"

namespace fugacity {

namespace {

std::string replica_setting(std::size_t tier) { return tier == 0 ? "noise" : "noise-rest"; }

}  // namespace

int reachable_order(const Measurement& measurement) {
  const int step = order_step(measurement);
  int order = std::min(measurement.order, kMaxSeriesOrder) / step * step;
  for (const Tier& tier : measurement.all_tiers()) {
    while (std::ssize(tier.replicas) < replicas_needed(tier, order)) order -= step;
  }
  return order;
}

std::string replica_option(std::size_t tier) { return "--" + replica_setting(tier); }

std::string describe_shortfall(std::span<const Measurement> configurations, int order) {
  const auto falls_short = [order](const Measurement& measurement) { return reachable_order(measurement) < order; };
  const Measurement& example = *std::ranges::find_if(configurations, falls_short);
  std::string options;
  std::vector<int> needed;
  std::vector<std::size_t> stored;
  for (std::size_t t = 0; t < example.tiers.size(); ++t) {
    if (example.tiers[t].exact) continue;
    needed.push_back(replicas_needed(example.tiers[t], order));
    stored.push_back(example.tiers[t].replicas.size());
    options += fmt::format(" {} {}", setting_name(replica_setting(t)), needed.back());
  }
  const auto replicas = [](const auto& counts) {
    return counts.empty() ? std::string() : fmt::format(" with {} replicas", fmt::join(counts, " + "));
  };
  return fmt::format(
      "order {0} needs D_1 to D_{0}{1} (measure {8} {0}{2}), but '{3}' has order {4}{5}; {6} of {7} "
      "configurations fall short",
      order, replicas(needed), options, example.field_file, example.order, replicas(stored),
      std::ranges::count_if(configurations, falls_short), configurations.size(), setting_name("order"));
}

}  // namespace fugacity
