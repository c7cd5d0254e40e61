// What the runtime shares with the source that vgpu_tool/build.py generates from the toolkit's headers.
#pragma once

namespace vgpu {

// The generated source defines this. It returns null for a number that is no cudaError_t.
const char* name_of_error(int code);

// The generated source has a weak definition of every API call, which ends the process through this function.
[[noreturn]] void unsupported_call(const char* name);

}  // namespace vgpu
