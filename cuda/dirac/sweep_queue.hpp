// Runs sweeps that go forwards and backwards in turn, on OpenMP threads.
//
// A sweep ends on the colour with which the next begins. Blocks of one colour are independent, so each of them takes
// both sweeps at once, the second from the cache. Several sources take each block in turn, and so share its matrix.
#pragma once

#include <algorithm>
#include <functional>
#include <utility>
#include <vector>

#include "cuda/dirac/sweep_hop.hpp"
#include "cuda/dirac/sweep_order.hpp"

namespace fugacity::FUGACITY_TARGET::ssor {

inline constexpr int kSums = 4;
using Sums = Tensor<Value, kSums>;

/// A kernel has `kIsForward`, and is called with a site and the next one. It may return Sums.
class SweepQueue {
 public:
  SweepQueue(const SweepOrder& order, std::size_t sources)
      : order_(order),
        last_colour_(static_cast<int>(order.colour_starts.size()) - 2),
        sums_(sources, std::vector<Sums>(order.colour_starts.back())) {}

  /// Finishes the sweep before, and leaves the last colour of this one waiting. Each source has kernel_for(source).
  template <class KernelFor>
  void add(const KernelFor& kernel_for) {
    using Kernel = decltype(kernel_for(0));
    const Work work = [this, kernel_for](int source, int block) {
      sweep_block(kernel_for(source), block, sums_[source]);
    };
    const auto colour = [this](int turn) { return Kernel::kIsForward ? turn : last_colour_ - turn; };
    if (last_colour_ == 0 || waiting_colour_ != colour(0)) finish();
    for (int turn = 0; turn < last_colour_; ++turn) run(colour(turn), std::exchange(waiting_, {}), work);
    waiting_ = work;
    waiting_colour_ = colour(last_colour_);
  }

  void finish() {
    if (waiting_) run(waiting_colour_, {}, std::exchange(waiting_, {}));
  }
  /// Leaves the last sweep unfinished.
  void abandon() { waiting_ = {}; }

  /// The sums of the last kernel that returns any, once it has finished. They are added block by block in a fixed
  /// order.
  [[nodiscard]] Tensor<double, kSums> totals(int source) const {
    Tensor<double, kSums> total{};
    for (const Sums& sums : sums_[source]) {
      for (int i = 0; i < kSums; ++i) {
        for (int lane = 0; lane < kTile; ++lane) total[i] += sums[i][lane];
      }
    }
    return total;
  }

 private:
  using Work = std::function<void(int source, int block)>;

  void run(int colour, const Work& first, const Work& second) const {
    const int begin = order_.colour_starts[colour];
    const int end = order_.colour_starts[colour + 1];
#pragma omp parallel for schedule(static) if (end - begin > 1)
    for (int block = begin; block < end; ++block) {
      for (int source = 0; source < std::ssize(sums_); ++source) {
        if (first) first(source, block);
        second(source, block);
      }
    }
  }

  /// Takes the kernel by value, since stores to fields cannot alias a copy.
  template <class Kernel>
  void sweep_block(const Kernel kernel, int block, std::vector<Sums>& block_sums) {
    constexpr bool kHasSums = std::is_same_v<decltype(kernel({}, {})), Sums>;
    const int begin = order_.block_starts[block];
    const int last = order_.block_starts[block + 1] - 1;
    const SweepSite* const sites = order_.sites.data();
    Sums sums{};
    for (int n = 0; n <= last - begin; ++n) {
      const int place = Kernel::kIsForward ? begin + n : last - n;
      const SweepSite& next = sites[Kernel::kIsForward ? std::min(last, place + 1) : std::max(begin, place - 1)];
      if constexpr (kHasSums) {
        sums += kernel(sites[place], next);
      } else {
        kernel(sites[place], next);
      }
    }
    if constexpr (kHasSums) block_sums[block] = sums;
  }

  const SweepOrder& order_;
  int last_colour_;
  std::vector<std::vector<Sums>> sums_;
  Work waiting_;
  int waiting_colour_ = 0;
};

}  // namespace fugacity::FUGACITY_TARGET::ssor
