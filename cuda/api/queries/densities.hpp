// The densities d_n(x): the terms of the traces at each spatial site, summed over time and over a replica's sources. A
// replica is one noise vector, that is, one whole set of diluted sources.
#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <mutex>
#include <span>
#include <vector>

#include "cuda/api/source.hpp"

namespace fugacity {

/// The part of a trace that is wanted at order n: total[n - 1] times SourceTraces::total, plus one_solve[n - 1] times
/// SourceTraces::one_solve.
struct TermWeights {
  std::array<double, kMaxOrder> total{};
  std::array<double, kMaxOrder> one_solve{};
};

/// The densities of consecutive replicas: the imaginary part for odd n, and the real part for even n.
/// The engine rounds each source's term to a multiple of 2^(2n - 36). Sums of such numbers are exact up to 2^(2n + 17),
/// so they depend on neither the order of the sources nor their division among batches, threads, devices and ranks.
class DensitySums {
 public:
  /// A source belongs to the replica that its noise names. All densities start as zero.
  DensitySums(const TermWeights& terms, int orders, int spatial_volume, int first_replica, int replicas)
      : terms_(terms),
        orders_(orders),
        first_replica_(first_replica),
        per_replica_(static_cast<std::size_t>(orders) * spatial_volume),
        values_(per_replica_ * replicas) {}

  [[nodiscard]] const TermWeights& terms() const { return terms_; }
  [[nodiscard]] int orders() const { return orders_; }
  [[nodiscard]] std::span<double> values() { return values_; }
  /// The densities of one replica, as [n - 1][z][y][x].
  [[nodiscard]] std::span<double> of(int replica) {
    return values().subspan((replica - first_replica_) * per_replica_, per_replica_);
  }

  /// Adds to the densities of one replica. Several threads may call this at once.
  void add(int replica, std::span<const double> part) {
    const std::lock_guard lock(mutex_);
    std::ranges::transform(of(replica), part, of(replica).begin(), std::plus{});
  }

 private:
  TermWeights terms_;
  int orders_;
  int first_replica_;
  std::size_t per_replica_;
  std::vector<double> values_;
  std::mutex mutex_;
};

}  // namespace fugacity
