// Sums over sites, with the memory that they need.
#pragma once

#include <vector>

#include "cuda/targets/buffer.hpp"

namespace fugacity::FUGACITY_TARGET {

template <int Sums>
struct StoreTotals {
  Tensor<double, Sums>* totals;
  FUGACITY_INLINE void operator()(int copy, const Tensor<double, Sums>& total) const { totals[copy] = total; }
};

class Reducer {
 public:
  /// For launches of at most this size.
  explicit Reducer(Range largest)
      : scratch_(static_cast<std::size_t>(block_count(largest.sites)) * largest.copies * kMaxSums),
        totals_(static_cast<std::size_t>(largest.copies) * kMaxSums) {}

  /// Hands each copy's totals to `finish` on the device. The host does not wait.
  template <class Kernel, class Finish>
  void reduce(Range range, const Kernel& kernel, const Finish& finish) {
    static_assert(Kernel::kSums <= kMaxSums);
    reduce_sites(range, kernel, finish, scratch_.data());
  }

  /// Leaves each copy's totals on the device, for kept_sums.
  template <class Kernel>
  void keep_sums(Range range, const Kernel& kernel) {
    reduce(range, kernel, StoreTotals<Kernel::kSums>{reinterpret_cast<Totals<Kernel>*>(totals_.data())});
  }

  /// Brings those of the first copies to the host. Those of skipped copies mean nothing.
  template <class Kernel>
  [[nodiscard]] std::vector<Totals<Kernel>> kept_sums(int copies) const {
    std::vector<Totals<Kernel>> totals(copies);
    if (copies > 0) totals_.download({reinterpret_cast<double*>(totals.data()), totals.size() * Kernel::kSums});
    return totals;
  }

  template <class Kernel>
  std::vector<Totals<Kernel>> sum_each_copy(Range range, const Kernel& kernel) {
    keep_sums(range, kernel);
    return kept_sums<Kernel>(range.copies);
  }

  template <class Kernel>
  Totals<Kernel> sum(Range range, const Kernel& kernel) {
    Totals<Kernel> total{};
    for (const auto& part : sum_each_copy(range, kernel)) {
      for (int i = 0; i < Kernel::kSums; ++i) total[i] += part[i];
    }
    return total;
  }

 private:
  Buffer<double> scratch_;
  Buffer<double> totals_;
};

}  // namespace fugacity::FUGACITY_TARGET
