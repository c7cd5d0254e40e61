// A kernel that never waits runs as a plain loop on one fiber. Otherwise each thread of a block
// has a fiber and runs until it waits. Blocks run one after another, except that a block whose
// threads spin on memory is set aside while others start.
#include "tests/emulator/runtime/scheduler.hpp"

#include <sys/mman.h>
#include <xmmintrin.h>

#include <algorithm>
#include <cstring>
#include <numeric>
#include <random>
#include <utility>

#include "tests/emulator/runtime/access.hpp"
#include "tests/emulator/runtime/profiler.hpp"
#include "tests/emulator/runtime/threads.hpp"

namespace vgpu {
namespace {

constexpr u32 kDefaultMxcsr = 0x1f80;
constexpr size_t kServiceStack = 64 << 10;  // for the runtime's own calls on a fiber
constexpr size_t kResidentThreads = VG_MULTIPROCESSORS * hardware::kThreadsPerSm;
constexpr u64 kSpinTimeoutSeconds = 10;

// Yields block indices in order, or permuted. The lowest one not yet started can be drawn
// early, because blocks that spin usually wait for lower ones.
class BlockOrder {
 public:
  BlockOrder(u64 count, std::mt19937_64* random) : remaining_(count), started_(count) {
    if (!random) return;
    permutation_.resize(count);
    std::iota(permutation_.begin(), permutation_.end(), 0);
    std::shuffle(permutation_.begin(), permutation_.end(), *random);
  }
  bool empty() const { return remaining_ == 0; }
  u64 take_next() {
    if (permutation_.empty()) return take_lowest();
    while (started_[permutation_[position_]]) ++position_;
    return take(permutation_[position_]);
  }
  u64 take_lowest() {
    while (started_[lowest_]) ++lowest_;
    return take(lowest_);
  }

 private:
  u64 take(u64 index) {
    started_[index] = true;
    --remaining_;
    return index;
  }
  u64 remaining_, position_ = 0, lowest_ = 0;
  std::vector<bool> started_;
  std::vector<u64> permutation_;
};

std::vector<Block*>& spare_blocks = *new std::vector<Block*>;

// Lays out a stack from which vgpu_switch returns into `body`.
void prepare_fiber(Block& block, u32 rank, void (*body)()) {
  constexpr int kSavedRegisters = 6;
  Fiber& fiber = block.fibers[rank];
  fiber.block = &block;
  set_rank(fiber, rank);
  char* bottom = block.stacks + rank * grid.stack_size;
  fiber.stack_limit = bottom + kServiceStack;
  fiber.local = bottom + grid.stack_size - fiber.local_capacity;
  void** top = reinterpret_cast<void**>(fiber.local);
  *--top = nullptr;
  *--top = reinterpret_cast<void*>(body);
  fiber.stack_pointer = top - kSavedRegisters;
}

void shuffle_threads(Block& block) {
  if (!grid.launch->kernel->needs_fibers)
    return std::shuffle(grid.thread_order.begin(), grid.thread_order.end(), *grid.random);
  std::shuffle(block.warp_order.begin(), block.warp_order.end(), *grid.random);
  std::shuffle(block.lane_order, block.lane_order + kWarpSize, *grid.random);
}

Block* start_block(u64 index) {
  const Launch& launch = *grid.launch;
  if (spare_blocks.empty()) spare_blocks.push_back(new Block);
  Block& block = *spare_blocks.back();
  spare_blocks.pop_back();

  bool needs_fibers = launch.kernel->needs_fibers;
  u32 count = block.live_threads = needs_fibers ? launch.block_threads() : 1;
  if (block.stacks_size < count * grid.stack_size) {
    if (block.stacks) munmap(block.stacks, block.stacks_size);
    block.stacks_size = count * grid.stack_size;
    block.stacks = static_cast<char*>(reserve_pages(block.stacks_size));
  }
  block.is_sampled = grid.profile && grid.profile->samples_block(index, launch.grid_blocks());
  memset(block.shared, VG_POISON, grid.prototype.shared_size);
  memset(block.barriers, 0, sizeof block.barriers);

  vg_thread& common = grid.prototype;
  common.limits = block.is_sampled ? empty_access_limits() : access_limits(launch.device);
  common.shared = block.shared;
  common.ctaid[0] = index % launch.grid.x;
  common.ctaid[1] = index / launch.grid.x % launch.grid.y;
  common.ctaid[2] = index / launch.grid.x / launch.grid.y;
  block.fibers.resize(count);
  block.warps.assign((count + kWarpSize - 1) / kWarpSize, {});
  for (u32 rank = 0; rank < count; ++rank) {
    static_cast<vg_thread&>(block.fibers[rank]) = common;
    prepare_fiber(block, rank, needs_fibers ? run_one_thread : run_all_threads);
    Warp& warp = block.warps[rank / kWarpSize];
    warp.ready = warp.alive |= 1u << rank % kWarpSize;
  }
  block.warp_order.resize(block.warps.size());
  std::iota(block.warp_order.begin(), block.warp_order.end(), 0);
  std::iota(block.lane_order, block.lane_order + kWarpSize, 0);
  if (grid.random) shuffle_threads(block);
  return &block;
}

void finish_block(Block* block) {
  if (block->is_sampled) grid.profile->add_block_sample(block->accesses);
  block->accesses.clear();
  spare_blocks.push_back(block);
}

[[noreturn]] void report_waiting_threads(Block& block, std::string problem) {
  std::map<u32, std::vector<u32>> ranks_by_site;
  for (Fiber& fiber : block.fibers)
    if (warp_of(fiber).alive & lane_bit(fiber)) ranks_by_site[fiber.site].push_back(fiber.rank);
  for (const auto& [site, ranks] : ranks_by_site)
    problem += format("\n  %zu thread(s), the first of rank %u, wait at %s", ranks.size(), ranks[0],
                      grid.launch->kernel->site(site).c_str());
  running = &block.fibers[ranks_by_site.begin()->second[0]];
  kernel_fault(problem, VG_NO_SITE);
}

// Runs a block until it finishes, or until every thread that could move is spinning.
void advance(Block& block) {
  for (Warp& warp : block.warps) warp.ready |= std::exchange(warp.spinning, 0);
  for (bool moved = true; moved;) {
    moved = false;
    if (grid.random && block.warps.size() > 1) shuffle_threads(block);
    for (u32 index : block.warp_order) {
      Warp& warp = block.warps[index];
      while (warp.ready) {
        moved = true;
        running = &take_ready(block, index);
        vgpu_switch(&grid.scheduler_stack, running->stack_pointer);
        if (grid.is_aborted) return;
        if (!warp.ready) complete_activemask(warp, &block.fibers[index * kWarpSize]);
      }
    }
  }
  if (block.live_threads && std::none_of(block.warps.begin(), block.warps.end(), [](Warp& w) { return w.spinning; }))
    report_waiting_threads(block, "barrier deadlock");
}

void run_blocks() {
  const Launch& launch = *grid.launch;
  BlockOrder order(launch.grid_blocks(), grid.random);
  size_t capacity =
      std::min<size_t>(kResidentThreads / launch.block_threads(), VG_MULTIPROCESSORS * hardware::kBlocksPerSm);
  std::vector<Block*> resident;
  u64 stalled_since = 0;
  while (!grid.is_aborted && !(order.empty() && resident.empty())) {
    if (!order.empty() && resident.size() < capacity)
      resident.push_back(start_block(resident.empty() ? order.take_next() : order.take_lowest()));
    u64 progress = grid.progress;
    for (size_t n = resident.size(); n-- && !grid.is_aborted;) {
      Block& block = *resident[n];
      block.stuck_site = VG_NO_SITE;
      advance(block);
      if (block.stuck_site == VG_NO_SITE) ++grid.progress;
      if (block.live_threads) continue;
      finish_block(&block);
      resident.erase(resident.begin() + n);
    }
    if (grid.progress != progress)
      stalled_since = 0;
    else if (!stalled_since)
      stalled_since = nanoseconds();
    else if (nanoseconds() - stalled_since > kSpinTimeoutSeconds * 1000000000)
      report_waiting_threads(*resident[0],
                             format("deadlock: threads spun on unchanged memory for %lu s", kSpinTimeoutSeconds));
  }
  for (Block* block : resident) finish_block(block);
}

void prepare_grid(const Launch& launch, u64* counters) {
  static std::mt19937_64 random(settings().seed);
  Kernel& kernel = *launch.kernel;
  grid.launch = &launch;
  grid.random = settings().shuffle ? &random : nullptr;
  grid.profile = kernel_profile(kernel);
  grid.is_aborted = false;

  vg_thread& common = grid.prototype = {};
  common.slow_access = vgpu_slow_access;
  common.host = &kServices;
  common.counters = counters;
  common.symbols = kernel.symbol_table(launch.device);
  common.params = const_cast<char*>(launch.parameters.data());
  common.params_size = launch.parameters.size();
  common.shared_size = kernel.dynamic_shared_offset + launch.dynamic_shared;
  common.dynamic_shared_size = launch.dynamic_shared;
  memcpy(common.ntid, &launch.block, sizeof common.ntid);
  memcpy(common.nctaid, &launch.grid, sizeof common.nctaid);

  // A fiber's slice holds its C stack and, above that, its local memory. The odd number of
  // cache lines keeps the fibers' hot ends out of each other's cache sets.
  size_t recursion = kernel.has_calls ? hardware::kCallStack : 0;
  common.local_capacity = round_up(kernel.local_size + recursion, 64);
  size_t c_stack = 2 * kServiceStack + 32 * (kernel.value_count + recursion);
  grid.stack_size = round_up(c_stack + common.local_capacity, 64 << 10) + 9 * 64;

  grid.thread_indices.clear();
  for (u32 z = 0; z < launch.block.z; ++z)
    for (u32 y = 0; y < launch.block.y; ++y)
      for (u32 x = 0; x < launch.block.x; ++x) grid.thread_indices.push_back({x, y, z});
  grid.thread_order.resize(launch.block_threads());
  std::iota(grid.thread_order.begin(), grid.thread_order.end(), 0);
}

std::string describe_failure(const std::string& problem, u32 site) {
  const Kernel& kernel = *grid.launch->kernel;
  const vg_thread& t = *running;
  return format("%s\n  in kernel %s\n  on device %d, block (%u,%u,%u), thread (%u,%u,%u)", problem.c_str(),
                kernel.title().c_str(), grid.launch->device, t.ctaid[0], t.ctaid[1], t.ctaid[2], t.tid[0], t.tid[1],
                t.tid[2]) +
         (site == VG_NO_SITE ? "" : "\n  at " + kernel.site(site));
}

}  // namespace

void run_grid(const Launch& launch) {
  std::vector<u64> counters(launch.kernel->counter_weights.size());
  prepare_grid(launch, counters.data());

  u32 host_mxcsr = _mm_getcsr();  // the host may flush denormals or trap on NaN
  _mm_setcsr(kDefaultMxcsr);
  run_blocks();
  _mm_setcsr(host_mxcsr);

  if (grid.profile) grid.profile->add_launch(launch, counters);
}

const Launch& running_launch() { return *grid.launch; }

vg_thread& running_thread() { return *running; }

void sample_access(u32 site, u64 address, u32 size, bool is_store) {
  Block& block = *running->block;
  if (block.is_sampled) block.accesses.push_back({address, site, 0, u16(running->rank), u8(size), is_store});
  if (block.accesses.size() > kMaxSampledAccesses) {
    block.accesses.clear();
    block.is_sampled = false;
  }
}

void kernel_fault(const std::string& problem, u32 site) { fatal("%s", describe_failure(problem, site).c_str()); }

void abort_grid(cudaError_t error, const std::string& problem, u32 site) {
  note("%s: %s", cudaGetErrorName(error), describe_failure(problem, site).c_str());
  device(grid.launch->device).sticky_error = error;
  grid.is_aborted = true;
  vgpu_switch(&running->stack_pointer, grid.scheduler_stack);
  abort();
}

}  // namespace vgpu
