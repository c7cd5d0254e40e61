#include "cuda/targets/gpu/runtime.hpp"

#include <thrust/device_vector.h>

#include <cstring>
#include <string>
#include <vector>

#include "cuda/errors.hpp"
#include "cuda/targets/entry_points.hpp"

namespace fugacity::gpu {

namespace {

constexpr std::size_t kLargestMessage = 1 << 18;

/// Where the GPU can read pageable memory, CUDA copies late. So what is sent is kept until the next wait.
struct Outbox {
  std::vector<std::vector<char>> messages;
  ~Outbox() {
    if (!messages.empty()) cudaStreamSynchronize(cudaStreamPerThread);
  }
};
thread_local Outbox outbox;

/// A copy to pageable memory would be a wait of its own, so small results pass through pinned memory.
struct Inbox {
  Inbox() { check(cudaHostAlloc(&data, kLargestMessage, cudaHostAllocPortable), "pin host memory"); }
  ~Inbox() { cudaFreeHost(data); }
  void* data = nullptr;
};

}  // namespace

void check(cudaError_t status, const char* action) {
  if (status != cudaSuccess) {
    throw ComputationError(std::string("CUDA failed to ") + action + ": " + cudaGetErrorString(status));
  }
}

Memory::Memory(std::size_t bytes) {
  auto vector = std::make_shared<thrust::device_vector<std::uint64_t>>(bytes / sizeof(std::uint64_t) + 1);
  data_ = thrust::raw_pointer_cast(vector->data());
  owner_ = std::move(vector);
}

void copy_bytes(void* to, const void* from, std::size_t bytes) {
  check(cudaMemcpyAsync(to, from, bytes, cudaMemcpyDefault, cudaStreamPerThread), "copy memory");
}

void send_bytes(void* to, const void* from, std::size_t bytes) {
  if (bytes > kLargestMessage) {
    copy_bytes(to, from, bytes);
    return synchronize();
  }
  const auto* const first = static_cast<const char*>(from);
  copy_bytes(to, outbox.messages.emplace_back(first, first + bytes).data(), bytes);
}

void receive_bytes(void* to, const void* from, std::size_t bytes) {
  thread_local const Inbox inbox;
  const bool staged = bytes <= kLargestMessage;
  copy_bytes(staged ? inbox.data : to, from, bytes);
  synchronize();
  if (staged) std::memcpy(to, inbox.data, bytes);
}

void synchronize() {
  check(cudaStreamSynchronize(cudaStreamPerThread), "run a kernel");
  outbox.messages.clear();
}

void activate(const Device& device) { check(cudaSetDevice(device.gpu_index), "select the device"); }

std::uint64_t free_memory(const Device& device) {
  activate(device);
  std::size_t free = 0;
  std::size_t total = 0;
  check(cudaMemGetInfo(&free, &total), "report its free memory");
  return free;
}

GpuSurvey survey() {
  int count = 0;
  if (const cudaError_t status = cudaGetDeviceCount(&count); status != cudaSuccess) {
    const bool no_driver = status == cudaErrorInsufficientDriver;
    return {{}, no_driver ? "no NVIDIA driver, or one too old for this build's CUDA" : cudaGetErrorString(status)};
  }
  GpuSurvey found{{}, "CUDA reports no device"};
  for (int index = 0; index < count; ++index) {
    cudaDeviceProp properties{};
    check(cudaGetDeviceProperties(&properties, index), "describe a device");
    const int capability = 10 * properties.major + properties.minor;
    constexpr int kBuiltFor[] = {__CUDA_ARCH_LIST__};  // Ascending, and ten times the capability.
    if (10 * capability < kBuiltFor[0]) {
      found.why_none = std::string(properties.name) + " is older than this build's GPU code; rebuild with " +
                       "-DCMAKE_CUDA_ARCHITECTURES=" + std::to_string(capability);
      continue;
    }
    found.devices.push_back({Backend::cuda, properties.name, index, 1, properties.totalGlobalMem});
  }
  if (!found.devices.empty()) found.why_none.clear();
  return found;
}

}  // namespace fugacity::gpu
