// The threads of the running grid, as fibers that take turns. threads.cpp makes them wait for each other, and
// scheduler.cpp starts their blocks.
#pragma once
#include <random>

#include "tests/emulator/runtime/profiler.hpp"

// Saves the running fiber's stack pointer and continues on another stack.
extern "C" __attribute__((visibility("hidden"))) void vgpu_switch(void** save, void* resume);

namespace vgpu {

constexpr u32 kWarpSize = 32, kBarriers = 16;

struct Block;

// A device thread with a stack of its own.
struct Fiber : vg_thread {
  void* stack_pointer;
  Block* block;
  u32 site;                          // where it waits
  u32 operation, mask, source_lane;  // of the warp collective in which it waits
  u64 value, result;
};

struct Warp {  // each field is a set of lanes
  u32 alive, ready, spinning, in_collective, in_activemask;
};

struct Barrier {
  u32 arrived, expected, votes;  // expected == 0: every live thread
  u32 waiting[hardware::kThreadsPerBlock / kWarpSize];
};

// Resources for one resident block, reused from launch to launch.
struct Block {
  std::vector<Fiber> fibers;
  std::vector<Warp> warps;
  std::vector<u32> warp_order;
  u32 lane_order[kWarpSize];
  Barrier barriers[kBarriers];
  u32 live_threads, stuck_site;
  bool is_sampled;
  std::vector<SampledAccess> accesses;
  char* shared = static_cast<char*>(reserve_pages(hardware::kSharedPerSm));
  char* stacks = nullptr;
  size_t stacks_size = 0;
};

// The launch that is running.
struct Grid {
  const Launch* launch;
  vg_thread prototype;
  size_t stack_size;
  KernelProfile* profile;
  std::mt19937_64* random;  // null without --shuffle
  std::vector<uint3> thread_indices;
  std::vector<u32> thread_order;  // of a plain loop
  u64 progress;                   // grows whenever a thread finishes or reads something new
  bool is_aborted;
  void* scheduler_stack;
};

extern Grid& grid;
extern Fiber* running;
extern const vg_host kServices;

inline Warp& warp_of(const Fiber& fiber) { return fiber.block->warps[fiber.rank / kWarpSize]; }
inline u32 lane_bit(const Fiber& fiber) { return 1u << fiber.rank % kWarpSize; }

void set_rank(Fiber& fiber, u32 rank);
Fiber& take_ready(Block& block, u32 warp_index);

// Once no lane of the warp can move, those that wait at the same activemask count as converged.
void complete_activemask(Warp& warp, Fiber* lanes);

// A fiber runs one thread of its block, or all of them in a loop if the kernel never waits.
[[noreturn]] void run_one_thread();
[[noreturn]] void run_all_threads();

}  // namespace vgpu
