// Finds the PTX in the container that nvcc embeds in a program.
#pragma once
#include "tests/emulator/runtime/core.hpp"

namespace vgpu {

struct Ptx {
  std::string text;
  int arch;
};

// The newest PTX that the emulated device could run. Fatal if there is none.
Ptx extract_ptx(const void* fatbin);

}  // namespace vgpu
