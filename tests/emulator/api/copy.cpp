// Runtime API: copies and fills, with CUDA's rules for when each one blocks the host.
#include <cstring>

#include "tests/emulator/api/registry.hpp"
#include "tests/emulator/runtime/profiler.hpp"
#include "tests/emulator/runtime/stream.hpp"

namespace vgpu {
namespace {

// One side of a copy, validated when the call is made and again when it runs.
struct Region {
  u64 address, serial = 0;  // serial 0: pageable
  int device = -1;          // -1: in host memory

  Region(const void* pointer, size_t size) : address(address_of(pointer)) {
    const Allocation* allocation = find_allocation(address);
    if (pointer && !allocation && !in_arena(address)) return;
    if (!allocation || allocation->is_freed || !allocation->holds(address, size))
      fail(cudaErrorInvalidValue, "%zu bytes are not available at %s", size, describe_address(address).c_str());
    serial = allocation->serial;
    if (allocation->on_device()) device = allocation->device;
  }

  bool is_pageable() const { return serial == 0; }
  bool on_device() const { return device >= 0; }

  char* bytes() const {
    if (is_pageable()) return pointer_to(address);
    const Allocation* allocation = find_allocation(address);
    if (!allocation || allocation->serial != serial || allocation->is_freed)
      fatal("use after free: a queued copy or fill uses %s", describe_address(address).c_str());
    return allocation->bytes(address);
  }
};

void check_direction(const Region& region, bool declared_on_device, const char* role) {
  if (declared_on_device ? region.is_pageable() : region.on_device())
    fail(cudaErrorInvalidValue, "the copy kind does not match the %s, %s", role,
         describe_address(region.address).c_str());
}

void count_copy(const Region& to, const Region& from, u64 size) {
  if (to.on_device() && from.on_device())
    (to.device == from.device ? totals.within_device : totals.between_devices).add(size);
  else if (to.on_device())
    totals.host_to_device.add(size);
  else if (from.on_device())
    totals.device_to_host.add(size);
}

enum class Call { blocking, async };

void copy(void* target, const void* source, size_t size, cudaMemcpyKind kind, Call call,
          cudaStream_t handle = nullptr) {
  Stream& stream = find_stream(handle);
  if (unsigned(kind) > cudaMemcpyDefault) fail(cudaErrorInvalidMemcpyDirection, "unknown copy kind %d", int(kind));
  if (size == 0) return;
  Region to(target, size), from(source, size);
  if (kind != cudaMemcpyDefault) {
    check_direction(to, kind == cudaMemcpyHostToDevice || kind == cudaMemcpyDeviceToDevice, "destination");
    check_direction(from, kind == cudaMemcpyDeviceToHost || kind == cudaMemcpyDeviceToDevice, "source");
  }
  bool within_devices = to.on_device() && from.on_device(), within_host = !to.on_device() && !from.on_device();
  bool blocks = call == Call::blocking ? !within_devices : !stream.capture && (to.is_pageable() || within_host);

  std::shared_ptr<std::vector<char>> staging;  // a pageable source is read before the call returns
  if (from.is_pageable() && !blocks && !stream.capture) {
    staging = std::make_shared<std::vector<char>>(from.bytes(), from.bytes() + size);
    from = Region(staging->data(), size);
  }
  auto task = [to, from, size, staging] {
    memmove(to.bytes(), from.bytes(), size);
    count_copy(to, from, size);
  };
  // A default-stream copy between devices is ordered with all work on both of them.
  bool orders_devices = within_devices && to.device != from.device && (call == Call::blocking || stream.is_legacy);
  if (orders_devices)
    for (int ordinal : {to.device, from.device}) finish_device_work(ordinal);
  submit(stream, task);
  if (orders_devices) run_until(stream.end());
  if (blocks) synchronize(stream);
}

void fill(void* target, int value, size_t size, Call call, cudaStream_t handle = nullptr) {
  Stream& stream = find_stream(handle);
  if (size == 0) return;
  Region to(target, size);
  if (to.is_pageable()) fail(cudaErrorInvalidValue, "cannot fill %s", describe_address(to.address).c_str());
  submit(stream, [=] {
    memset(to.bytes(), value, size);
    totals.fills.add(size);
  });
  if (call == Call::blocking && !to.on_device()) synchronize(stream);
}

void* symbol_bytes(const void* symbol, size_t offset, size_t size) {
  const Allocation& allocation = find_symbol(symbol, current_device());
  if (!allocation.holds(allocation.start + offset, size))
    fail(cudaErrorInvalidValue, "%zu bytes are not available at %s", size,
         describe_address(allocation.start + offset).c_str());
  return pointer_to(allocation.start + offset);
}

}  // namespace

VGPU_EXPORT cudaError_t cudaMemcpy(void* to, const void* from, size_t size, cudaMemcpyKind kind) {
  return api(__func__, [&] { copy(to, from, size, kind, Call::blocking); });
}

VGPU_EXPORT cudaError_t cudaMemcpyAsync(void* to, const void* from, size_t size, cudaMemcpyKind kind,
                                        cudaStream_t stream) {
  return api(__func__, [&] { copy(to, from, size, kind, Call::async, stream); });
}

VGPU_EXPORT cudaError_t cudaMemcpyToSymbol(const void* symbol, const void* from, size_t size, size_t offset,
                                           cudaMemcpyKind kind) {
  return api(__func__, [&] { copy(symbol_bytes(symbol, offset, size), from, size, kind, Call::blocking); });
}

VGPU_EXPORT cudaError_t cudaMemcpyToSymbolAsync(const void* symbol, const void* from, size_t size, size_t offset,
                                                cudaMemcpyKind kind, cudaStream_t stream) {
  return api(__func__, [&] { copy(symbol_bytes(symbol, offset, size), from, size, kind, Call::async, stream); });
}

VGPU_EXPORT cudaError_t cudaMemcpyFromSymbol(void* to, const void* symbol, size_t size, size_t offset,
                                             cudaMemcpyKind kind) {
  return api(__func__, [&] { copy(to, symbol_bytes(symbol, offset, size), size, kind, Call::blocking); });
}

VGPU_EXPORT cudaError_t cudaMemset(void* to, int value, size_t size) {
  return api(__func__, [&] { fill(to, value, size, Call::blocking); });
}

VGPU_EXPORT cudaError_t cudaMemsetAsync(void* to, int value, size_t size, cudaStream_t stream) {
  return api(__func__, [&] { fill(to, value, size, Call::async, stream); });
}

}  // namespace vgpu
