// Turns CUDA's error codes into exceptions.
#pragma once

#include <cuda_runtime_api.h>

#include "cuda/api/errors.hpp"
#include "cuda/api/message.hpp"

namespace fugacity::gpu {

/// Throws DeviceError, naming this thread's device and `action`, unless the call succeeded.
inline void check(cudaError_t status, const char* action) {
  if (status == cudaSuccess) return;
  int index = 0;
  cudaGetDevice(&index);
  cudaGetLastError();
  throw DeviceError(message("CUDA failed to ", action, " on GPU ", index, ": ", cudaGetErrorString(status)));
}

/// The free memory of this thread's current device.
inline std::size_t free_device_bytes() {
  std::size_t free = 0;
  std::size_t total = 0;
  check(cudaMemGetInfo(&free, &total), "report the free memory");
  return free;
}

}  // namespace fugacity::gpu
