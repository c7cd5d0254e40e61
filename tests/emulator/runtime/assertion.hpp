// A failed assert in device code. The addresses of its strings are generic device addresses.
#pragma once
#include "tests/emulator/runtime/core.hpp"

namespace vgpu {

[[gnu::noreturn]] void device_assertion(u64 text, u64 file, u32 line, u64 function, u32 site);

}  // namespace vgpu
