// Collects launches, and submits each sequence of them as one CUDA graph.
//
// HMC repeats the same few sequences of short kernels, and would otherwise wait for the host's launches. A graph is
// found again by its kernels, their sizes and every byte of their arguments, so it can never be out of date.
#pragma once

#include <cuda_runtime_api.h>

#include <memory>
#include <string>
#include <string_view>
#include <unordered_map>

namespace fugacity::gpu {

class LaunchQueue {
 public:
  /// A kernel with one argument.
  struct Launch {
    const void* kernel;
    dim3 grid;
    unsigned threads;
    std::size_t argument_bytes;
  };

  explicit LaunchQueue(cudaStream_t stream) : stream_(stream) {}

  void add(const Launch& launch, const void* argument);
  /// Hands all launches that were added to the stream, whose device must be the current one.
  void submit();
  [[nodiscard]] bool is_full() const;

 private:
  using Graph = std::unique_ptr<CUgraphExec_st, decltype(&cudaGraphExecDestroy)>;

  [[nodiscard]] cudaError_t launch_each(std::string_view sequence) const;
  [[nodiscard]] Graph capture(std::string_view sequence) const;

  cudaStream_t stream_;
  std::string sequence_;  ///< Each Launch, followed by its argument.
  int launches_ = 0;
  std::unordered_map<std::string, Graph> graphs_;
};

}  // namespace fugacity::gpu
