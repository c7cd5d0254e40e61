// Memory and streams of the GPU target. Each host thread queues its work in its own stream.
#pragma once

#include <cuda_runtime_api.h>

#include <cstddef>
#include <cstdint>
#include <memory>

#include "cuda/devices.hpp"

namespace fugacity::gpu {

/// The host waits for the device to learn of convergence, so it asks only now and then.
inline constexpr int kIterationsPerCheck = 8;
/// Sites of one parity, over the whole batch, that fill the largest GPUs several times.
inline constexpr int kBatchSites = 1 << 21;
/// Whether kernels can go from site to site in order.
inline constexpr bool kHasSweeps = false;

/// Throws ComputationError, naming `action`, unless the call succeeded.
void check(cudaError_t status, const char* action);

/// Zeroed device memory.
class Memory {
 public:
  Memory() = default;
  explicit Memory(std::size_t bytes);
  [[nodiscard]] void* data() const { return data_; }

 private:
  std::shared_ptr<void> owner_;  // A Thrust vector, hidden because its headers are slow to compile.
  void* data_ = nullptr;
};

/// Copies between host memory and Memory in any direction, in order with the kernels.
void copy_bytes(void* to, const void* from, std::size_t bytes);
/// The same from host memory that may change at once. The host waits only for a large copy.
void send_bytes(void* to, const void* from, std::size_t bytes);
/// The same to host memory, which holds the result on return.
void receive_bytes(void* to, const void* from, std::size_t bytes);
/// Waits for all kernels and copies.
void synchronize();

/// For for_each_task.
inline int independent_threads(const Device& /*device*/) { return 1; }

/// Directs this thread's later work to the device.
void activate(const Device& device);

}  // namespace fugacity::gpu
