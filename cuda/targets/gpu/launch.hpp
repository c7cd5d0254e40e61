// Runs kernels on the GPU, one thread per site and layer.
#pragma once

#include <cub/block/block_reduce.cuh>

#include "cuda/targets/common/kernel_traits.hpp"
#include "cuda/targets/gpu/runtime.hpp"

namespace fugacity::gpu {

/// Threads per block, and the unit of summation. No sum uses atomics, so its order is fixed.
inline constexpr int kBlockSites = 128;
inline constexpr int kWarp = 32;

constexpr int block_count(int sites) { return (sites + kBlockSites - 1) / kBlockSites; }

/// The grid's x is the layer. So blocks that run together hold the same sites, and find the links in the cache.
struct ThreadPlace {
  int layer = blockIdx.x;
  int block = blockIdx.y + blockIdx.z * gridDim.y;
  int index = block * kBlockSites + threadIdx.x;
};

template <class Kernel>
struct OnSites {
  Range range;
  Kernel kernel;
  ReductionScratch scratch;
};

template <class Kernel>
__global__ __launch_bounds__(kBlockSites) void site_kernel(OnSites<Kernel> work) {
  const ThreadPlace place{};
  if (place.index < work.range.sites && !skips(work.kernel, place.layer)) work.kernel(place.index, place.layer);
}

/// One warp adds the sums that all blocks have stored.
template <int Sums>
FUGACITY_INLINE Tensor<double, Sums> sum_of_blocks(const volatile double* partial, int blocks) {
  static_assert(Sums <= kWarp);
  __shared__ Tensor<double, Sums> of_lanes[kWarp];
  __shared__ Tensor<double, Sums> total;
  Tensor<double, Sums> own{};
  FUGACITY_KEEP_LOOP
  for (int block = threadIdx.x; block < blocks; block += kWarp) {
    FUGACITY_UNROLL
    for (int i = 0; i < Sums; ++i) own[i] += partial[i * blocks + block];
  }
  of_lanes[threadIdx.x] = own;
  __syncwarp();
  if (threadIdx.x < Sums) {
    double sum = 0;
    for (const auto& lane : of_lanes) sum += lane[threadIdx.x];
    total[threadIdx.x] = sum;
  }
  __syncwarp();
  return total;
}

/// The block of a layer that arrives last finishes it. By then no other block looks at skips(), which finish() may
/// change.
template <class Kernel>
__global__ __launch_bounds__(kBlockSites) void reducing_kernel(OnSites<Kernel> work) {
  using Sums = Tensor<typename Kernel::Value, Kernel::kSums>;
  using Reduce = cub::BlockReduce<Sums, kBlockSites, cub::BLOCK_REDUCE_RAKING>;
  __shared__ typename Reduce::TempStorage storage;
  const ThreadPlace place{};
  const int blocks = block_count(work.range.sites);
  if (place.block >= blocks || skips(work.kernel, place.layer)) return;
  Sums sums{};
  if (place.index < work.range.sites) sums = work.kernel(place.index, place.layer);
  sums = Reduce(storage).Reduce(sums, [](const Sums& a, const Sums& b) { return a + b; });
  if (threadIdx.x >= kWarp) return;

  volatile double* const partial = work.scratch.sums + std::ptrdiff_t{place.layer} * blocks * Kernel::kSums;
  __shared__ bool is_last;
  if (threadIdx.x == 0) {
    FUGACITY_UNROLL
    for (int i = 0; i < Kernel::kSums; ++i) partial[i * blocks + place.block] = sums[i];
    __threadfence();
    const unsigned last = blocks - 1;
    is_last = atomicInc(&work.scratch.arrivals[place.layer], last) == last;  // The last block leaves 0.
    __threadfence();
  }
  __syncwarp();
  if (!is_last) return;
  const Totals<Kernel> total = sum_of_blocks<Kernel::kSums>(partial, blocks);
  if (threadIdx.x == 0) work.kernel.finish(place.layer, total);
}

template <class Kernel>
void enqueue(void (*function)(OnSites<Kernel>), OnSites<Kernel> work) {
#if defined(__GNUC__) && !defined(__clang__) && !defined(__CUDA_ARCH__)
  __builtin_clear_padding(&work);  // Or the same launch could look like a new one.
#endif
  constexpr int kTallestGrid = 65535;
  const int blocks = block_count(work.range.sites);
  const int depth = (blocks - 1) / kTallestGrid + 1;
  const dim3 grid(work.range.layers, (blocks - 1) / depth + 1, depth);
  active_stream->launch({reinterpret_cast<const void*>(function), grid, kBlockSites, sizeof work}, &work);
}

template <class Kernel>
void for_each_site(Range range, const Kernel& kernel) {
  enqueue(site_kernel<Kernel>, {range, kernel, {}});
}

/// Calls work(task, 0) for each task in turn.
template <class Work>
void for_each_task(int tasks, int /*threads*/, const Work& work) {
  for (int task = 0; task < tasks; ++task) work(task, 0);
}

/// Sums the kernel over the sites, and calls kernel.finish(layer, totals) on the device for each layer.
template <class Kernel>
void reduce_sites(Range range, const Kernel& kernel, ReductionScratch scratch) {
  enqueue(reducing_kernel<Kernel>, {range, kernel, scratch});
}

}  // namespace fugacity::gpu
