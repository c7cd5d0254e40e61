#include "host/products/replica_products.hpp"

#include <algorithm>
#include <numeric>

#include "host/products/series.hpp"

namespace fugacity {

ReplicaProducts::ReplicaProducts(const TraceAlgebra& algebra, std::span<const TierLayout> tiers, int width)
    : width_(width), sums_(algebra.size()) {
  for (const TierLayout& tier : tiers) rows_ += tier.replicas * tier.orders();
  ones_ = rows_++;
  for (Place& sum : sums_) sum.row = rows_++;

  // Terms of odd order are factors of even ones.
  const TraceAlgebra all(algebra.order(), algebra.flavours(), 1);
  std::vector<Place> so_far(all.size());
  so_far[0].row = ones_;
  int first_trace = 0;
  for (const TierLayout& tier : tiers) {
    const std::vector<Place> own = plan_tier(all, tier, first_trace);
    first_trace += tier.replicas * tier.orders();
    if (&tier == &tiers.front() && tiers.size() > 1) {
      so_far = own;
      continue;
    }
    std::vector<Place> next(all.size());
    for (const auto& [left, right, result] : all.products()) {
      if (&tier != &tiers.back()) {
        add_step(next[result], so_far[left], own[right]);
      } else if (const std::optional<int> kept = algebra.find(all.term(result))) {
        add_step(sums_[*kept], so_far[left], own[right]);
      }
    }
    so_far = std::move(next);
  }
  values_.resize(static_cast<std::size_t>(rows_) * width_);
  std::ranges::fill(row(ones_), 1);
}

void ReplicaProducts::add_step(Place& target, const Place& left, const Place& right) {
  if (left.row < 0 || right.row < 0) return;
  const bool is_new = target.row < 0;
  if (is_new) target.row = rows_++;
  steps_.push_back({target.row, left.row, right.row, left.factor * right.factor, !is_new});
}

std::vector<ReplicaProducts::Place> ReplicaProducts::plan_tier(const TraceAlgebra& all, const TierLayout& tier,
                                                               int first_trace) {
  std::vector<Place> terms(all.size());
  terms[0].row = ones_;
  const int replicas = tier.exact ? all.order() : tier.replicas;
  // From the highest term down, so that each is built from products without the present replica.
  const std::vector downwards(all.products().rbegin(), all.products().rend());
  for (int replica = 0; replica < replicas; ++replica) {
    for (const auto& [left, right, result] : downwards) {
      const int n = all.term(right).order();
      if (n < tier.lowest_order || n > tier.highest_order || all.term(right) != Monomial::of(tier.flavour, n)) continue;
      add_step(terms[result], terms[left],
               {first_trace + (tier.exact ? 0 : replica * tier.orders()) + n - tier.lowest_order});
    }
  }
  for (int i = 0; i < all.size(); ++i) {
    if (terms[i].row >= 0) terms[i].factor = 1 / falling_factorial(replicas, all.term(i).factors());
  }
  return terms;
}

FUGACITY_WIDE_VECTORS void ReplicaProducts::accumulate() {
  for (const Step step : steps_) {
    double* __restrict const target = row(step.target).data();
    const double* const left = row(step.left).data();
    const double* const right = row(step.right).data();
    if (step.adds) {
      for (int i = 0; i < width_; ++i) target[i] += step.factor * left[i] * right[i];
    } else {
      for (int i = 0; i < width_; ++i) target[i] = step.factor * left[i] * right[i];
    }
  }
}

Polynomial ReplicaProducts::take_sums() {
  Polynomial totals;
  for (const Place& sum : sums_) {
    const std::span<double> parts = row(sum.row);
    totals.push_back(std::accumulate(parts.begin(), parts.end(), 0.0));
    std::ranges::fill(parts, 0);
  }
  return totals;
}

}  // namespace fugacity
