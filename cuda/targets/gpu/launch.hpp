// Runs kernels on the GPU, one thread per site and copy.
#pragma once

#include <cub/block/block_reduce.cuh>

#include "cuda/targets/gpu/runtime.hpp"
#include "cuda/targets/kernel_traits.hpp"

namespace fugacity::gpu {

/// Threads per block, and the unit of summation. No sum uses atomics, so its order is fixed.
inline constexpr int kBlockSites = 128;
inline constexpr int kWarp = 32;

constexpr int block_count(int sites) { return (sites + kBlockSites - 1) / kBlockSites; }

/// Blocks that run together hold the same sites of different copies, so they find the links in the cache.
struct ThreadPlace {
  int block;
  int copy;
  int index;
  FUGACITY_INLINE explicit ThreadPlace(Range range)
      : block(blockIdx.x / range.copies), copy(blockIdx.x % range.copies), index(block * kBlockSites + threadIdx.x) {}
};

/// Valid in thread 0.
template <int Threads, class T>
FUGACITY_INLINE T block_sum(const T& value) {
  using Reduce = cub::BlockReduce<T, Threads, cub::BLOCK_REDUCE_RAKING>;
  __shared__ typename Reduce::TempStorage storage;
  return Reduce(storage).Reduce(value, [](const T& a, const T& b) { return a + b; });
}

template <class Kernel>
__global__ __launch_bounds__(kBlockSites) void site_kernel(Range range, Kernel kernel) {
  const ThreadPlace place(range);
  if (place.index < range.sites && !skips(kernel, place.copy)) kernel(place.index, place.copy);
}

template <class Kernel>
__global__ __launch_bounds__(kBlockSites) void reducing_kernel(Range range, Kernel kernel, Totals<Kernel>* partial) {
  const ThreadPlace place(range);
  if (skips(kernel, place.copy)) return;
  Tensor<typename Kernel::Value, Kernel::kSums> sums{};
  if (place.index < range.sites) sums = kernel(place.index, place.copy);
  sums = block_sum<kBlockSites>(sums);
  if (threadIdx.x != 0) return;
  FUGACITY_UNROLL
  for (int i = 0; i < Kernel::kSums; ++i) partial[place.copy * block_count(range.sites) + place.block][i] = sums[i];
}

template <class Kernel, class Finish>
__global__ __launch_bounds__(kWarp) void finishing_kernel(int blocks, Kernel kernel, const Totals<Kernel>* partial,
                                                          Finish finish) {
  const int copy = blockIdx.x;
  // finish() may change what skips() returns, but only after every thread has taken part in the sum.
  if (skips(kernel, copy)) return;
  Totals<Kernel> total{};
  for (int block = threadIdx.x; block < blocks; block += kWarp) total += partial[copy * blocks + block];
  total = block_sum<kWarp>(total);
  if (threadIdx.x == 0) finish(copy, total);
}

template <class Kernel>
void for_each_site(Range range, const Kernel& kernel) {
  site_kernel<<<block_count(range.sites) * range.copies, kBlockSites, 0, cudaStreamPerThread>>>(range, kernel);
  check(cudaGetLastError(), "launch a kernel");
}

/// Calls work(task, 0) for each task in turn.
template <class Work>
void for_each_task(int tasks, int /*threads*/, const Work& work) {
  for (int task = 0; task < tasks; ++task) work(task, 0);
}

/// Calls finish(copy, totals) on the device for each copy. `scratch` holds kMaxSums doubles per block and copy.
template <class Kernel, class Finish>
void reduce_sites(Range range, const Kernel& kernel, const Finish& finish, double* scratch) {
  const int blocks = block_count(range.sites);
  auto* const partial = reinterpret_cast<Totals<Kernel>*>(scratch);
  reducing_kernel<<<blocks * range.copies, kBlockSites, 0, cudaStreamPerThread>>>(range, kernel, partial);
  finishing_kernel<<<range.copies, kWarp, 0, cudaStreamPerThread>>>(blocks, kernel, partial, finish);
  check(cudaGetLastError(), "launch a reduction");
}

}  // namespace fugacity::gpu
