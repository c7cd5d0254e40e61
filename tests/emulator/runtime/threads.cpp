#include "tests/emulator/runtime/threads.hpp"

#include <algorithm>
#include <cstring>

#include "tests/emulator/runtime/assertion.hpp"

// A switch saves only the registers that a called function must preserve.
asm(R"(
  .pushsection .text
vgpu_switch:
  push %rbp; push %rbx; push %r12; push %r13; push %r14; push %r15
  mov %rsp, (%rdi)
  mov %rsi, %rsp
  pop %r15; pop %r14; pop %r13; pop %r12; pop %rbx; pop %rbp
  ret
  .popsection
)");

namespace vgpu {

Grid& grid = *new Grid;
Fiber* running;

namespace {

template <class Visitor>
void for_each_lane(u32 lanes, Visitor visit) {
  for (; lanes; lanes &= lanes - 1) visit(u32(__builtin_ctz(lanes)));
}

Fiber* lanes_of(Fiber& fiber) { return &fiber - fiber.rank % kWarpSize; }

// Hands the processor to another ready lane of the warp, or else to the scheduler.
void suspend() {
  Fiber& self = *running;
  if (!warp_of(self).ready) return vgpu_switch(&self.stack_pointer, grid.scheduler_stack);
  running = &take_ready(*self.block, self.rank / kWarpSize);
  if (running != &self) vgpu_switch(&self.stack_pointer, running->stack_pointer);
}

// Warp collectives

u64 fold(u32 operation, s64 a, s64 b) {
  switch (operation) {
    case VG_ADD:
      return a + b;
    case VG_MIN:
      return std::min(a, b);
    case VG_MAX:
      return std::max(a, b);
    case VG_AND:
      return a & b;
    case VG_OR:
      return a | b;
    default:
      return a ^ b;
  }
}

// Completes the collective that `member` waits in, if all its live lanes have arrived.
void try_complete_collective(Fiber& member) {
  Warp& warp = warp_of(member);
  Fiber* lanes = lanes_of(member);
  u32 group = member.mask & warp.alive, operation = member.operation;
  if (group & ~warp.in_collective) return;
  bool agree = true;
  for_each_lane(group,
                [&](u32 n) { agree &= lanes[n].operation == operation && (lanes[n].mask & warp.alive) == group; });
  if (!agree) return;

  u64 common = 0;
  if (operation == VG_BALLOT) for_each_lane(group, [&](u32 n) { common |= u64(lanes[n].value != 0) << n; });
  if (operation >= VG_ADD) {
    common = lanes[__builtin_ctz(group)].value;
    for_each_lane(group & (group - 1), [&](u32 n) { common = fold(operation, common, lanes[n].value); });
  }
  for_each_lane(group, [&](u32 n) {
    u32 result = common, source = lanes[n].source_lane;
    if (operation == VG_SHUFFLE) result = group >> source & 1 ? lanes[source].value : VG_POISON * 0x01010101u;
    if (operation == VG_MATCH)
      for_each_lane(group, [&](u32 m) { result |= u32(lanes[m].value == lanes[n].value) << m; });
    lanes[n].result = u64(group) << 32 | result;
  });
  warp.in_collective &= ~group;
  warp.ready |= group;
}

u64 join_collective(u32 operation, u32 mask, u64 value, u32 source_lane, u32 site) {
  Fiber& self = *running;
  self.site = site;
  if (operation == VG_ACTIVE) {
    warp_of(self).in_activemask |= lane_bit(self);
  } else {
    if (!(mask & lane_bit(self))) kernel_fault(format("the calling lane is not in the warp mask 0x%08x", mask), site);
    self.operation = operation;
    self.mask = mask;
    self.value = value;
    self.source_lane = source_lane;
    warp_of(self).in_collective |= lane_bit(self);
    try_complete_collective(self);
  }
  suspend();
  return self.result;
}

// Block barriers

void try_release_barrier(Block& block, Barrier& barrier) {
  if (!barrier.arrived || barrier.arrived < std::min(barrier.expected ? barrier.expected : ~0u, block.live_threads))
    return;
  for (u32 w = 0; w < block.warps.size(); ++w) {
    for_each_lane(barrier.waiting[w], [&](u32 n) { block.fibers[w * kWarpSize + n].result = barrier.votes; });
    block.warps[w].ready |= barrier.waiting[w];
  }
  barrier = {};
}

u32 join_barrier(u32 number, u32 count, u32 vote, u32 wait, u32 aligned, u32 site) {
  Fiber& self = *running;
  if (number >= kBarriers || count % kWarpSize)
    kernel_fault(format("invalid barrier %u for %u threads", number, count), site);
  Barrier& barrier = self.block->barriers[number];
  u32& waiting = barrier.waiting[self.rank / kWarpSize];
  if (aligned && waiting) {
    u32 other = lanes_of(self)[__builtin_ctz(waiting)].site;
    if (other != site)
      kernel_fault("divergent barrier: other lanes of the warp wait at another " + grid.launch->kernel->site(other),
                   site);
  }
  self.site = site;
  barrier.expected = count;
  barrier.votes += vote;
  ++barrier.arrived;
  if (wait) waiting |= lane_bit(self);
  try_release_barrier(*self.block, barrier);
  if (wait) suspend();
  return self.result;
}

// Spinning and leaving

void yield_thread(u32 is_stuck, u32 site) {
  Fiber& self = *running;
  self.site = site;
  if (is_stuck) self.block->stuck_site = site;
  warp_of(self).spinning |= lane_bit(self);
  suspend();
}

[[gnu::noreturn]] void exit_thread() {
  Fiber& self = *running;
  Block& block = *self.block;
  Warp& warp = warp_of(self);
  ++grid.progress;
  --block.live_threads;
  warp.alive &= ~lane_bit(self);
  // As on the hardware, nothing waits for a thread that has exited.
  for_each_lane(warp.in_collective, [&](u32 n) {
    if (warp.in_collective >> n & 1) try_complete_collective(lanes_of(self)[n]);
  });
  for (Barrier& barrier : block.barriers) try_release_barrier(block, barrier);
  suspend();
  abort();
}

[[gnu::noreturn]] void on_trap(u32 site) { abort_grid(cudaErrorLaunchFailure, "trap", site); }
[[gnu::noreturn]] void on_fault(const char* message, u32 site) { kernel_fault(message, site); }

}  // namespace

Fiber& take_ready(Block& block, u32 warp_index) {
  Warp& warp = block.warps[warp_index];
  u32 lane = __builtin_ctz(warp.ready);
  if (grid.random)
    lane = *std::find_if(block.lane_order, block.lane_order + kWarpSize, [&](u32 n) { return warp.ready >> n & 1; });
  warp.ready &= ~(1u << lane);
  return block.fibers[warp_index * kWarpSize + lane];
}

void complete_activemask(Warp& warp, Fiber* lanes) {
  for_each_lane(warp.in_activemask, [&](u32 n) {
    lanes[n].result = 0;
    for_each_lane(warp.in_activemask, [&](u32 m) { lanes[n].result |= u32(lanes[m].site == lanes[n].site) << m; });
  });
  warp.ready |= warp.in_activemask;
  warp.in_activemask = 0;
}

void set_rank(Fiber& fiber, u32 rank) {
  fiber.rank = rank;
  memcpy(fiber.tid, &grid.thread_indices[rank], sizeof fiber.tid);
  fiber.local_size = 0;
}

void run_one_thread() {
  grid.launch->kernel->entry(running);
  exit_thread();
}

void run_all_threads() {
  Fiber& self = *running;
  auto entry = grid.launch->kernel->entry;
  for (u32 rank : grid.thread_order) {
    set_rank(self, rank);
    entry(&self);
  }
  self.rank = 0;
  exit_thread();
}

const vg_host kServices = {join_collective,  join_barrier, yield_thread, nanoseconds,
                           device_assertion, on_trap,      on_fault,     exit_thread};

}  // namespace vgpu
