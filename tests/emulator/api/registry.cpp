// Runtime API: the calls by which the code that nvcc generates registers each translation unit.
#include "tests/emulator/api/registry.hpp"

#include "tests/emulator/runtime/stream.hpp"

namespace vgpu {
namespace {

struct Registry {
  std::map<const void*, Kernel*> kernels;
  std::map<const void*, std::pair<Module*, std::string>> symbols;
  // Graphs and the profile may outlive the library that registered these, so they are never deleted.
  std::deque<Module> all_modules;
  std::deque<Kernel> all_kernels;
};
Registry& registry = *new Registry;

Module* module_of(void** handle) { return reinterpret_cast<Module*>(handle); }

}  // namespace

Kernel& find_kernel(const void* stub) {
  current_device();
  auto entry = registry.kernels.find(stub);
  if (entry == registry.kernels.end()) fail(cudaErrorInvalidDeviceFunction, "%p is not a __global__ function", stub);
  entry->second->load();
  return *entry->second;
}

Allocation& find_symbol(const void* variable, int ordinal) {
  auto entry = registry.symbols.find(variable);
  if (entry == registry.symbols.end())
    fail(cudaErrorInvalidSymbol, "%p is not a __device__ or __constant__ variable", variable);
  return entry->second.first->instance(entry->second.second, ordinal);
}

// NOLINTBEGIN(readability-identifier-naming): CUDA's ABI dictates these names.
VGPU_EXPORT void** __cudaRegisterFatBinary(void* fatbin) {
  std::lock_guard guard(runtime_lock());
  return reinterpret_cast<void**>(&registry.all_modules.emplace_back(Module{fatbin}));
}

VGPU_EXPORT void __cudaRegisterFatBinaryEnd(void**) {}

VGPU_EXPORT void __cudaUnregisterFatBinary(void** handle) {
  std::lock_guard guard(runtime_lock());
  finish_all_work();  // so that a fault in a kernel nobody waited for still fails the process
  std::erase_if(registry.kernels, [&](const auto& entry) { return entry.second->module == module_of(handle); });
  std::erase_if(registry.symbols, [&](const auto& entry) { return entry.second.first == module_of(handle); });
}

VGPU_EXPORT void __cudaRegisterFunction(void** handle, const char* stub, char*, const char* name, int, uint3*, uint3*,
                                        dim3*, dim3*, int*) {
  std::lock_guard guard(runtime_lock());
  registry.kernels.emplace(stub, &registry.all_kernels.emplace_back(Kernel{module_of(handle), name}));
}

VGPU_EXPORT void __cudaRegisterVar(void** handle, char* variable, char*, const char* name, int, size_t, int, int) {
  std::lock_guard guard(runtime_lock());
  registry.symbols[variable] = {module_of(handle), name};
}

// The caller keeps the handle for good, so it is the stub itself: that stays valid even if the first launch comes
// before the kernel is registered. Its type cudaKernel_t is a pointer, which CUDA 12.0 does not declare.
VGPU_EXPORT cudaError_t __cudaGetKernel(const void** handle, const void* stub) {
  *handle = stub;
  return cudaSuccess;
}
// NOLINTEND(readability-identifier-naming)

}  // namespace vgpu
