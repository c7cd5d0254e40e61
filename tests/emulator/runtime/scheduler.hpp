// Runs a grid on the calling host thread.
#pragma once
#include "tests/emulator/runtime/module.hpp"

namespace vgpu {

struct Launch {
  Kernel* kernel;
  int device;
  dim3 grid, block;
  size_t dynamic_shared;
  std::vector<char> parameters;

  u32 block_threads() const { return block.x * block.y * block.z; }
  u64 grid_blocks() const { return u64(grid.x) * grid.y * grid.z; }
};

void run_grid(const Launch& launch);

// These act for the device thread that is running.
const Launch& running_launch();
vg_thread& running_thread();
void sample_access(u32 site, u64 address, u32 size, bool is_store);
[[noreturn]] void kernel_fault(const std::string& problem, u32 site);                   // fails the process
[[noreturn]] void abort_grid(cudaError_t error, const std::string& problem, u32 site);  // sets the sticky error

}  // namespace vgpu
