// Memory and threads of the CPU target.
#pragma once

#include <omp.h>
#include <sys/mman.h>

#include <atomic>
#include <cstddef>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <new>

#include "cuda/api/memory_needs.hpp"

namespace fugacity::FUGACITY_TARGET {

/// Looking at a solver's state costs nothing on a CPU.
inline constexpr int kIterationsPerCheck = 1;
inline constexpr int kRunsPerTiming = 1;
/// Whether kernels can go from site to site in order.
inline constexpr bool kHasSweeps = true;

/// One engine's share of the CPU: its number of threads.
class Context {
 public:
  explicit Context(const Device& device) : threads_(device.threads) { activate(); }
  /// Directs this thread's later work to this engine.
  void activate() const { omp_set_num_threads(threads_); }
  [[nodiscard]] static double idle_bytes() { return 0; }

 private:
  int threads_;
};

/// Zeroed memory that kernels can read and write.
class Memory {
 public:
  explicit Memory(std::size_t bytes) {
    // Stencils touch many distant pages at once, so large fields ask for huge pages.
    constexpr std::size_t kHugePage = std::size_t{1} << 21;
    const std::size_t alignment = bytes >= kHugePage / 4 ? kHugePage : 128;
    // Fields with equal offsets in their pages would compete for the same cache sets.
    constexpr std::size_t kStagger = 67 * 128;
    static std::atomic<std::size_t> allocations = 0;
    offset_ = alignment == kHugePage ? allocations++ % 16 * kStagger : 0;
    const std::size_t padded = ((offset_ + bytes) / alignment + 1) * alignment;
    data_ = {std::aligned_alloc(alignment, padded), Free{static_cast<std::ptrdiff_t>(bytes)}};
    if (!data_) throw std::bad_alloc();
    note_allocation(data_.get_deleter().bytes);
    if (alignment == kHugePage) madvise(data_.get(), padded, MADV_HUGEPAGE);
    std::memset(data(), 0, bytes);
  }
  [[nodiscard]] void* data() const { return static_cast<char*>(data_.get()) + offset_; }

 private:
  struct Free {
    std::ptrdiff_t bytes;
    void operator()(void* data) const {
      std::free(data);
      note_allocation(-bytes);
    }
  };
  std::unique_ptr<void, Free> data_;
  std::size_t offset_ = 0;
};

/// Copies within Memory, in order with the kernels.
inline void copy_bytes(void* to, const void* from, std::size_t bytes) { std::memcpy(to, from, bytes); }
/// Copies to Memory from host memory that may change at once.
inline void send_bytes(void* to, const void* from, std::size_t bytes) { copy_bytes(to, from, bytes); }
/// Copies from Memory to host memory, which holds the result on return.
inline void receive_bytes(void* to, const void* from, std::size_t bytes) { copy_bytes(to, from, bytes); }
/// Kernels have run by the time that their launch returns.
inline void submit() {}
inline void synchronize() {}

/// How many tasks of for_each_task can run side by side.
inline int independent_threads(const Device& device) { return device.threads; }

}  // namespace fugacity::FUGACITY_TARGET
