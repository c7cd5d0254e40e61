// The unbiased estimate of exp Σ t_n D_n in a TraceAlgebra, for many sets of replicas side by side.
//
// The rule is that of products.hpp. A product of k traces of a tier is the mean over all ways to take them from k
// distinct replicas, which is its coefficient in Π_i (1 + Σ_n t_n D_n^(i)) over N (N - 1) … (N - k + 1). Tiers
// multiply.
#pragma once

#include <span>
#include <vector>

#include "host/products/trace_algebra.hpp"

/// Compiles a function for AVX2 too. That has no fused multiply-add, so both versions give the same bits.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define FUGACITY_WIDE_VECTORS [[gnu::target_clones("avx2", "default")]]
#else
#define FUGACITY_WIDE_VECTORS
#endif

namespace fugacity {

/// Which traces a tier has, and how often.
struct TierLayout {
  Flavour flavour;
  int lowest_order;
  int highest_order;
  int replicas;
  bool exact;  ///< Its one replica may be multiplied by itself.

  static TierLayout of(const Tier& tier, int order, int replicas) {
    return {tier.flavour, tier.lowest_order, tier.highest_order(order), replicas, tier.exact};
  }
  [[nodiscard]] int orders() const { return highest_order - lowest_order + 1; }
};

class ReplicaProducts {
 public:
  /// The tiers must have the replicas that the algebra's order needs.
  ReplicaProducts(const TraceAlgebra& algebra, std::span<const TierLayout> tiers, int width);

  /// The place for `width` values of each trace. They are numbered by tier, then by replica, and then by order.
  [[nodiscard]] std::span<double> traces() {
    return std::span(values_).first(static_cast<std::size_t>(ones_) * width_);
  }
  /// Adds the estimates from the present traces to the sums.
  void accumulate();
  /// The sums, added up over the width. They then start again from zero.
  Polynomial take_sums();

 private:
  /// Row `target` becomes `factor` times the product of two others, or grows by it.
  struct Step {
    int target;
    int left;
    int right;
    double factor;
    bool adds;
  };
  /// Where a coefficient is, and by what the row must be multiplied to give it. -1 for a coefficient that is zero.
  struct Place {
    int row = -1;
    double factor = 1;
  };

  [[nodiscard]] std::span<double> row(int number) {
    return std::span(values_).subspan(static_cast<std::size_t>(number) * width_, width_);
  }
  void add_step(Place& target, const Place& left, const Place& right);
  std::vector<Place> plan_tier(const TraceAlgebra& all, const TierLayout& tier, int first_trace);

  int width_;
  int rows_ = 0;
  int ones_ = 0;  ///< The row that holds 1 throughout.
  std::vector<Step> steps_;
  std::vector<Place> sums_;
  std::vector<double> values_;
};

}  // namespace fugacity
