// The address space: device and pinned allocations, and who may touch them.
#pragma once
#include "tests/emulator/runtime/core.hpp"

namespace vgpu {

// These come from cudaMalloc, cudaMallocAsync, a __device__ or __constant__ variable, and cudaHostAlloc.
enum class MemoryKind { device, pool, symbol, pinned };

struct Allocation {
  u64 start, size, serial;
  MemoryKind kind;
  int device;
  bool is_freed = false;
  bool is_retired = false;  // no longer counted as used; a stream may still be using it
  std::string symbol_name = {};

  bool on_device() const { return kind != MemoryKind::pinned; }
  bool holds(u64 address, u64 bytes) const { return address - start <= size && bytes <= size - (address - start); }
  char* bytes(u64 address) const { return pointer_to(on_device() ? address + (1ull << VG_ARENA_BITS) : address); }
};

// Fresh memory is poisoned. Fails with cudaErrorMemoryAllocation at the --memory limit.
Allocation& allocate(MemoryKind kind, int ordinal, size_t size);
void retire(Allocation& allocation);
void release(Allocation& allocation);

// The allocation, live or freed, that owns the address or the gap around it; null if pageable.
Allocation* find_allocation(u64 address);
inline bool in_arena(u64 address) { return (address - VG_ARENA) >> VG_ARENA_BITS == 0; }
bool may_access(int reader, const Allocation& allocation);
std::string describe_address(u64 address);

// The tables behind vg_thread::limits. The empty one sends every access to the slow path.
const u64* access_limits(int ordinal);
const u64* empty_access_limits();

void* reserve_pages(size_t size);  // zeroed, and committed only when touched

}  // namespace vgpu
