// Kernel memory accesses that the inline checks of device/support.h did not accept.
#pragma once
#include "tests/emulator/runtime/core.hpp"

// Takes the address and a VG_ACCESS word on the stack, and replaces the address by a host pointer.
extern "C" __attribute__((visibility("hidden"))) void vgpu_slow_access();

namespace vgpu {

// The host pointer for an access of the running thread. An illegal access fails the process.
char* resolve_access(u64 address, u32 space, u32 size, bool is_store, u32 site);

}  // namespace vgpu
