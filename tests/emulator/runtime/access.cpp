#include "tests/emulator/runtime/access.hpp"

#include "tests/emulator/runtime/scheduler.hpp"

// Calls vgpu_resolve_packed_access and preserves every register, so that a kernel need not treat it as a call.
asm(R"(
  .pushsection .text
vgpu_slow_access:
  push %rbp
  mov %rsp, %rbp
  .irp r, rax, rcx, rdx, rsi, rdi, r8, r9, r10, r11
  push %\r
  .endr
  sub $256, %rsp
  and $-16, %rsp
  .irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15
  movaps %xmm\n, 16*\n(%rsp)
  .endr
  mov 24(%rbp), %rdi
  mov 16(%rbp), %esi
  call vgpu_resolve_packed_access
  mov %rax, 24(%rbp)
  .irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15
  movaps 16*\n(%rsp), %xmm\n
  .endr
  lea -72(%rbp), %rsp
  .irp r, r11, r10, r9, r8, rdi, rsi, rdx, rcx, rax
  pop %\r
  .endr
  pop %rbp
  ret
  .popsection
)");

namespace vgpu {
namespace {

struct Access {
  u64 address;
  u32 size, site;
  bool is_store;

  [[noreturn]] void reject(const char* problem, const std::string& where) const {
    kernel_fault(format("%s: %u-byte %s, %s", problem, size, is_store ? "store" : "load", where.c_str()), site);
  }
};

char* resolve_in_window(const Access& access, char* base, u64 size, const char* name) {
  u64 offset = u32(access.address);
  bool is_inside = offset + access.size <= size;
  if (!is_inside || offset % access.size)
    access.reject(is_inside ? "misaligned address" : "out of bounds",
                  format("offset %d of %lu bytes of %s memory", s32(offset), size, name));
  return base + offset;
}

char* resolve_global(const Access& access) {
  const Allocation* allocation = find_allocation(access.address);
  const char* problem = !allocation                                         ? "illegal address"
                        : !allocation->holds(access.address, access.size)   ? "out of bounds"
                        : allocation->is_freed                              ? "use after free"
                        : !may_access(running_launch().device, *allocation) ? "another device's memory"
                        : access.address % access.size                      ? "misaligned address"
                                                                            : nullptr;
  if (problem) access.reject(problem, describe_address(access.address));
  return allocation->bytes(access.address);
}

u32 space_of(u64 generic_address) {
  if (VG_IN_WINDOW(generic_address, VG_SHARED_WINDOW)) return VG_IN_SHARED;
  if (VG_IN_WINDOW(generic_address, VG_LOCAL_WINDOW)) return VG_IN_LOCAL;
  return VG_IN_WINDOW(generic_address, VG_PARAM_WINDOW) ? VG_IN_PARAM : VG_IN_GLOBAL;
}

}  // namespace

char* resolve_access(u64 address, u32 space, u32 size, bool is_store, u32 site) {
  const vg_thread& thread = running_thread();
  Access access{address, size, site, is_store};
  switch (space == VG_IN_GENERIC ? space_of(address) : space) {
    case VG_IN_SHARED:
      return resolve_in_window(access, thread.shared, thread.shared_size, "shared");
    case VG_IN_LOCAL:
      return resolve_in_window(access, thread.local, thread.local_size, "local");
    case VG_IN_PARAM:
      return resolve_in_window(access, thread.params, thread.params_size, "parameter");
    default:
      return resolve_global(access);
  }
}

extern "C" __attribute__((used, visibility("hidden"))) char* vgpu_resolve_packed_access(u64 address, u32 word) {
  u32 space = word & 7, is_store = word >> 3 & 1, size = word >> 4 & 63, site = word >> 10;
  char* pointer = resolve_access(address, space, size, is_store, site);
  bool is_generic_global = space == VG_IN_GENERIC && space_of(address) == VG_IN_GLOBAL;
  if (is_generic_global) running_thread().counters[VG_GLOBAL_LOAD + is_store] += size;
  if (is_generic_global || space == VG_IN_GLOBAL) sample_access(site, address, size, is_store);
  return pointer;
}

}  // namespace vgpu
