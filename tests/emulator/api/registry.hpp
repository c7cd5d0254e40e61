// Finds the kernels and variables that the program has registered, by their addresses in host code.
#pragma once
#include "tests/emulator/runtime/module.hpp"

namespace vgpu {

Kernel& find_kernel(const void* stub);  // translates the kernel on first use
Allocation& find_symbol(const void* variable, int ordinal);

}  // namespace vgpu
