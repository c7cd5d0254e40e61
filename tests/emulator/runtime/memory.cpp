#include "tests/emulator/runtime/memory.hpp"

#include <execinfo.h>
#include <signal.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <deque>
#include <map>

namespace vgpu {
namespace {

constexpr u64 kArenaSize = 1ull << VG_ARENA_BITS, kGranule = 1ull << VG_GRANULE_BITS;
constexpr u64 kPage = 4096, kAccountingStep = 512;
// A freed slot waits for later frees of its size class before it is used again. Small slots
// keep their pages meanwhile, because faulting them back in would dominate cudaMalloc.
constexpr u64 kMinQuarantine = 4, kMaxQuarantine = 256, kQuarantineBytes = 64 << 20;
constexpr u64 kLargestRetainedSize = 8 << 20;

// An allocation sits one granule into a power-of-two slot at least twice its size, so that an
// overrun in either direction lands in a gap.
struct Arena {
  std::map<u64, Allocation> allocations;  // by start
  std::deque<u64> freed_slots[VG_ARENA_BITS + 1];
  u64 top = VG_HEAP, serial = 0;
  u64* limits[kMaxDevices + 1] = {};
  struct sigaction previous_handler = {};
};
Arena& arena = *new Arena;

int slot_bits(u64 size) { return 64 - __builtin_clzll(2 * (size + kGranule) - 1); }

void on_segmentation_fault(int number, siginfo_t* info, void* context) {
  u64 address = address_of(info->si_addr);
  if (info->si_code > 0 && in_arena(address)) {
    bool is_write = static_cast<ucontext_t*>(context)->uc_mcontext.gregs[REG_ERR] & 2;
    note("error: host code %s %s", is_write ? "writes" : "reads", describe_address(address).c_str());
    void* frames[24];
    backtrace_symbols_fd(frames + 2, std::max(backtrace(frames, 24) - 2, 0), STDERR_FILENO);
    fatal("the host cannot dereference this address");
  }
  sigaction(number, &arena.previous_handler, nullptr);
  if (info->si_code <= 0) raise(number);  // a real fault repeats by itself
}

void map_arena() {
  static bool is_mapped;
  if (is_mapped) return;
  is_mapped = true;
  int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_FIXED_NOREPLACE;
  char* base = pointer_to(VG_ARENA);
  if (mmap(base, 2 * kArenaSize, PROT_NONE, flags, -1, 0) != base ||
      mprotect(base + kArenaSize, kArenaSize, PROT_READ | PROT_WRITE))
    fatal("cannot reserve 2 TiB of address space (%s); check ulimit -v and vm.overcommit_memory", strerror(errno));
  madvise(base, 2 * kArenaSize, MADV_DONTDUMP);
  madvise(base, 2 * kArenaSize, MADV_NOHUGEPAGE);  // most of a slot is never touched
  struct sigaction action = {};
  action.sa_sigaction = on_segmentation_fault;
  action.sa_flags = SA_SIGINFO | SA_ONSTACK;
  sigaction(SIGSEGV, &action, &arena.previous_handler);
}

u64* limit_table(int index) {
  u64*& table = arena.limits[index];
  if (!table) table = static_cast<u64*>(reserve_pages(kArenaSize / kGranule * sizeof(u64)));
  return table;
}

void publish_limits(const Allocation& allocation) {
  if (!allocation.on_device()) return;
  u64* limits = limit_table(allocation.device);
  u64 end = allocation.start + allocation.size;
  for (u64 address = allocation.start; address < end; address += kGranule)
    limits[(address - VG_ARENA) / kGranule] = allocation.is_freed ? 0 : end;
}

u64 take_slot(u64 size) {
  int bits = slot_bits(size);
  std::deque<u64>& freed = arena.freed_slots[bits];
  bool has_room = (1ull << bits) <= VG_ARENA + kArenaSize - arena.top;
  if (freed.size() > (has_room ? std::clamp(kQuarantineBytes >> bits, kMinQuarantine, kMaxQuarantine) : 0)) {
    u64 start = freed.front();
    freed.pop_front();
    return start;
  }
  if (!has_room) fail(cudaErrorMemoryAllocation, "the emulated address space is exhausted");
  arena.top += 1ull << bits;
  return arena.top - (1ull << bits) + kGranule;
}

bool is_accounted(MemoryKind kind) { return kind == MemoryKind::device || kind == MemoryKind::pool; }

std::string describe_allocation(const Allocation& a) {
  const char* kinds[] = {"device", "cudaMallocAsync device", "symbol", "pinned"};
  std::string what = a.kind == MemoryKind::symbol ? "device symbol " + demangle(a.symbol_name)
                                                  : format("%s allocation #%lu", kinds[int(a.kind)], a.serial);
  return format("%s%lu-byte %s", a.is_freed ? "freed " : "", a.size, what.c_str()) +
         (a.on_device() ? format(" on device %d", a.device) : "");
}

}  // namespace

void* reserve_pages(size_t size) {
  void* pages = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (pages == MAP_FAILED) fatal("cannot reserve %zu bytes: %s", size, strerror(errno));
  madvise(pages, size, MADV_NOHUGEPAGE);
  return pages;
}

Allocation& allocate(MemoryKind kind, int ordinal, size_t size) {
  map_arena();
  Device& owner = device(ordinal);
  if (size > kArenaSize / 4 || (is_accounted(kind) && owner.used + size > settings().memory))
    fail(cudaErrorMemoryAllocation, "%zu bytes requested; device %d has %zu of %zu in use", size, ordinal, owner.used,
         settings().memory);
  u64 start = take_slot(size);
  if (kind == MemoryKind::pinned && mprotect(pointer_to(start), round_up(size, kPage), PROT_READ | PROT_WRITE))
    fail(cudaErrorMemoryAllocation, "cannot map %zu bytes of host memory: %s", size, strerror(errno));
  if (is_accounted(kind)) owner.peak = std::max(owner.peak, owner.used += round_up(size, kAccountingStep));
  Allocation& allocation = arena.allocations[start] = Allocation{start, size, ++arena.serial, kind, ordinal};
  memset(allocation.bytes(start), VG_POISON, size);
  publish_limits(allocation);
  return allocation;
}

void retire(Allocation& allocation) {
  if (!allocation.is_retired && is_accounted(allocation.kind))
    device(allocation.device).used -= round_up(allocation.size, kAccountingStep);
  allocation.is_retired = true;
}

void release(Allocation& allocation) {
  if (allocation.is_freed) return;
  retire(allocation);
  allocation.is_freed = true;
  publish_limits(allocation);
  u64 length = round_up(allocation.size, kPage);
  if (length > kLargestRetainedSize) madvise(allocation.bytes(allocation.start), length, MADV_DONTNEED);
  if (!allocation.on_device()) mprotect(pointer_to(allocation.start), length, PROT_NONE);
  arena.freed_slots[slot_bits(allocation.size)].push_back(allocation.start);
}

Allocation* find_allocation(u64 address) {
  if (!in_arena(address)) return nullptr;
  auto next = arena.allocations.upper_bound(address + kGranule);
  return next == arena.allocations.begin() ? nullptr : &std::prev(next)->second;
}

bool may_access(int reader, const Allocation& allocation) {
  return !allocation.is_freed && (!allocation.on_device() || allocation.device == reader);
}

std::string describe_address(u64 address) {
  std::string text = format("address 0x%lx: ", address);
  if (const Allocation* a = find_allocation(address))
    return text + format("offset %ld of the %s", s64(address - a->start), describe_allocation(*a).c_str());
  if (in_arena(address)) return text + "shared, local or parameter memory of a kernel, or unallocated device memory";
  return text + (address < (1 << 20) ? "a null pointer" : "pageable host memory or a wild pointer");
}

const u64* access_limits(int ordinal) {
  map_arena();
  return limit_table(ordinal);
}

const u64* empty_access_limits() { return limit_table(kMaxDevices); }

}  // namespace vgpu
