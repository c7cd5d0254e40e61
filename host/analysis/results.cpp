#include "host/analysis/results.hpp"

#include <algorithm>

#include "host/products/reachable_order.hpp"

namespace fugacity {

std::optional<std::size_t> ErrorBudget::tier_to_improve() const {
  if (noise <= gauge) return std::nullopt;
  return std::ranges::max_element(noise_by_tier) - noise_by_tier.begin();
}

std::string ErrorBudget::what_to_increase() const {
  const auto tier = tier_to_improve();
  return tier ? replica_option(*tier) : "configurations";
}

void EnsembleResult::warn_of_gaps(std::int64_t count, std::string_view what) {
  notes.add(remark_if(count < configurations, Code::partial_observable, count, what));
}

Estimate coefficient_of(const EnsembleResult& ensemble, std::string_view name) {
  for (const CoefficientResult& entry : ensemble.coefficients) {
    if (entry.coefficient.name == name) return entry.estimate;
  }
  return {kUndefined, std::nullopt};
}

}  // namespace fugacity
