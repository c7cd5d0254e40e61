// A libcuda.so.1 whose only job is to expose code that bypasses the emulated runtime. A statically linked cudart would
// otherwise report a missing driver, and GPU tests would skip themselves.
#include <dlfcn.h>
#include <unistd.h>

#include <cstdio>
#include <cstring>

#include "tests/emulator/runtime/core.hpp"

namespace vgpu {
namespace {

int refuse(const char* function, void* return_address) {
  Dl_info caller;
  const char* file = dladdr(return_address, &caller) ? caller.dli_fname : "the program";
  // MPI libraries probe for a driver at start-up, and carry on without one.
  for (const char* prober : {"libmpi", "libopen-pal", "mca_", "libuct", "libucm", "libfabric", "libpsm", "hwloc"})
    if (strstr(basename(file), prober)) return cudaErrorNoDevice;
  fflush(stdout);
  fprintf(
      stderr,
      "vgpu: error: %s calls the CUDA driver (%s).\n"
      "  It has a statically linked cudart, uses the driver API, or was not built with CUDA %d.\n"
      "  Link with nvcc -cudart shared (CMake: CMAKE_CUDA_RUNTIME_LIBRARY=Shared), and name that nvcc in CUDACXX.\n",
      file, function, CUDART_VERSION / 1000);
  _exit(kFaultExitStatus);
}

}  // namespace

// NOLINTBEGIN(readability-identifier-naming): CUDA's ABI dictates these names.
VGPU_EXPORT int cuInit() { return refuse(__func__, __builtin_return_address(0)); }
VGPU_EXPORT int cuDriverGetVersion() { return refuse(__func__, __builtin_return_address(0)); }
VGPU_EXPORT int cuGetProcAddress() { return refuse(__func__, __builtin_return_address(0)); }
VGPU_EXPORT int cuGetProcAddress_v2() { return refuse(__func__, __builtin_return_address(0)); }
VGPU_EXPORT int cuGetExportTable() { return refuse(__func__, __builtin_return_address(0)); }
// NOLINTEND(readability-identifier-naming)

}  // namespace vgpu
