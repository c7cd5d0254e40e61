// Runtime API: kernel launches, function attributes and occupancy.
#include <algorithm>
#include <cstring>

#include "tests/emulator/api/registry.hpp"
#include "tests/emulator/runtime/profiler.hpp"
#include "tests/emulator/runtime/scheduler.hpp"
#include "tests/emulator/runtime/stream.hpp"

namespace vgpu {
namespace {

struct CallConfiguration {
  dim3 blocks, block;
  size_t shared;
  cudaStream_t stream;
};

// A stack, because the arguments of a <<<>>> launch may themselves launch kernels.
constexpr int kMaxNestedLaunches = 16;
thread_local CallConfiguration pushed_configurations[kMaxNestedLaunches];
thread_local int pushed_count;

size_t dynamic_shared_limit(const Kernel& kernel) {
  auto entry = kernel.dynamic_shared_limit.find(current_device());
  if (entry != kernel.dynamic_shared_limit.end()) return entry->second;
  return hardware::kSharedPerBlock - std::min(kernel.static_shared, hardware::kSharedPerBlock);
}

// Registers go to warps in units of 256, from four equal partitions.
u32 warps_allowed_by_registers(Kernel& kernel) {
  return hardware::kRegisters / 4 / round_up(kernel.registers() * 32, 256) * 4;
}

u32 max_block_threads(Kernel& kernel) {
  if (u32 declared = kernel.declared_max_threads()) return declared;
  return std::min(hardware::kThreadsPerBlock, warps_allowed_by_registers(kernel) * 32);
}

u32 resident_blocks(Kernel& kernel, u32 threads, size_t dynamic_shared) {
  using namespace hardware;
  if (threads > max_block_threads(kernel) || dynamic_shared > dynamic_shared_limit(kernel)) return 0;
  u32 by_warps = std::min(kThreadsPerSm / 32, warps_allowed_by_registers(kernel)) / ((threads + 31) / 32);
  u32 by_shared = kSharedPerSm / round_up(kernel.static_shared + dynamic_shared + kSharedReserved, 128);
  return std::min({kBlocksPerSm, by_warps, by_shared});
}

void validate(const Launch& launch, const Stream& stream) {
  using namespace hardware;
  Kernel& kernel = *launch.kernel;
  const dim3 &blocks = launch.grid, &block = launch.block;
  auto reject = [&](cudaError_t code, const std::string& reason) {
    fail(code, "%s, in %s<<<(%u,%u,%u), (%u,%u,%u), %zu>>>", reason.c_str(), kernel.title().c_str(), blocks.x, blocks.y,
         blocks.z, block.x, block.y, block.z, launch.dynamic_shared);
  };
  if (stream.device != launch.device)
    reject(cudaErrorInvalidResourceHandle,
           format("the stream belongs to device %d, not %d", stream.device, launch.device));
  if (!blocks.x || !blocks.y || !blocks.z || !block.x || !block.y || !block.z)
    reject(cudaErrorInvalidConfiguration, "a dimension is zero");
  if (blocks.x > kGridWidth || blocks.y > kGridHeight || blocks.z > kGridHeight)
    reject(cudaErrorInvalidConfiguration, "the grid is too large");
  u32 threads = launch.block_threads();
  if (block.x > kThreadsPerBlock || block.y > kThreadsPerBlock || block.z > kBlockDepth || threads > kThreadsPerBlock)
    reject(cudaErrorInvalidConfiguration, "the block is too large");
  if (launch.dynamic_shared > dynamic_shared_limit(kernel))
    reject(cudaErrorInvalidValue,
           format("dynamic shared memory is limited to %zu bytes", dynamic_shared_limit(kernel)));
  if (kernel.static_shared > kSharedPerBlock) reject(cudaErrorInvalidPtx, "static shared memory exceeds 48 KiB");
  if (kernel.declared_max_threads() && threads > kernel.declared_max_threads())
    reject(cudaErrorInvalidValue, format("the launch bounds allow %u threads", kernel.declared_max_threads()));
  if (kernel.required_block[0] && kernel.required_block != std::array<u32, 3>{block.x, block.y, block.z})
    reject(cudaErrorInvalidValue, "the block differs from .reqntid");
  if (threads * kRegistersPerThread > kRegisters && threads > max_block_threads(kernel))
    reject(cudaErrorLaunchOutOfResources, format("ptxas uses %u registers per thread", kernel.registers()));
}

void launch_kernel(const void* function, CallConfiguration configuration, void** arguments) {
  Kernel& kernel = find_kernel(function);
  Stream& stream = find_stream(configuration.stream);
  Launch launch{&kernel, current_device(), configuration.blocks, configuration.block, configuration.shared, {}};
  validate(launch, stream);
  for (size_t n = 0; n < kernel.parameters.size(); ++n) {
    auto [offset, size] = kernel.parameters[n];
    launch.parameters.resize(round_up(offset + size, 16));
    memcpy(&launch.parameters[offset], (&output(arguments))[n], size);
  }
  kernel.symbol_table(launch.device);  // may fail, so it must not wait until the kernel runs
  submit(stream, [launch = std::move(launch)] {
    ++totals.launches;
    run_grid(launch);
  });
}

}  // namespace

// NOLINTBEGIN(readability-identifier-naming): CUDA's ABI dictates the names of the calls behind <<<>>>.
VGPU_EXPORT unsigned __cudaPushCallConfiguration(dim3 blocks, dim3 block, size_t shared, cudaStream_t stream) {
  if (pushed_count == kMaxNestedLaunches) fatal("kernel launches are nested too deeply");
  pushed_configurations[pushed_count++] = {blocks, block, shared, stream};
  return 0;
}

VGPU_EXPORT cudaError_t __cudaPopCallConfiguration(dim3* blocks, dim3* block, size_t* shared, void* stream) {
  if (pushed_count == 0)
    return api(__func__, [] { fail(cudaErrorMissingConfiguration, "a kernel is called without <<<>>>"); });
  const CallConfiguration& configuration = pushed_configurations[--pushed_count];
  *blocks = configuration.blocks;
  *block = configuration.block;
  *shared = configuration.shared;
  *static_cast<cudaStream_t*>(stream) = configuration.stream;
  return cudaSuccess;
}

VGPU_EXPORT cudaError_t __cudaLaunchKernel(const void* kernel, dim3 blocks, dim3 block, void** arguments, size_t shared,
                                           cudaStream_t stream) {
  return cudaLaunchKernel(kernel, blocks, block, arguments, shared, stream);
}
// NOLINTEND(readability-identifier-naming)

VGPU_EXPORT cudaError_t cudaLaunchKernel(const void* function, dim3 blocks, dim3 block, void** arguments, size_t shared,
                                         cudaStream_t stream) {
  return api(__func__, [&] { launch_kernel(function, {blocks, block, shared, stream}, arguments); });
}

VGPU_EXPORT cudaError_t cudaLaunchKernelExC(const cudaLaunchConfig_t* config, const void* function, void** arguments) {
  return api(__func__, [&] {
    for (unsigned n = 0; n < output(config).numAttrs; ++n) {
      switch (const cudaLaunchAttribute& attribute = config->attrs[n]; attribute.id) {
        case cudaLaunchAttributeIgnore:
        case cudaLaunchAttributePriority:
        case cudaLaunchAttributeAccessPolicyWindow:
#if CUDART_VERSION >= 12050
        case cudaLaunchAttributePreferredSharedMemoryCarveout:
#endif
        case cudaLaunchAttributeProgrammaticStreamSerialization:
          break;  // these hints change no result
        default:
          fatal("unsupported launch attribute %d", int(attribute.id));
      }
    }
    launch_kernel(function, {config->gridDim, config->blockDim, config->dynamicSmemBytes, config->stream}, arguments);
  });
}

VGPU_EXPORT cudaError_t cudaFuncGetAttributes(cudaFuncAttributes* result, const void* function) {
  return api(__func__, [&] {
    Kernel& kernel = find_kernel(function);
    cudaFuncAttributes& attributes = output(result) = {};
    attributes.sharedSizeBytes = kernel.static_shared;
    attributes.localSizeBytes = kernel.local_size;
    attributes.maxThreadsPerBlock = max_block_threads(kernel);
    attributes.numRegs = kernel.registers();
    attributes.ptxVersion = kernel.module->arch;
    attributes.binaryVersion = settings().arch;
    attributes.maxDynamicSharedSizeBytes = dynamic_shared_limit(kernel);
    attributes.preferredShmemCarveout = cudaSharedmemCarveoutDefault;
  });
}

VGPU_EXPORT cudaError_t cudaFuncSetAttribute(const void* function, cudaFuncAttribute which, int value) {
  return api(__func__, [&] {
    Kernel& kernel = find_kernel(function);
    if (which == cudaFuncAttributePreferredSharedMemoryCarveout) return;
    if (which != cudaFuncAttributeMaxDynamicSharedMemorySize) fatal("unsupported function attribute %d", int(which));
    if (value < 0 || kernel.static_shared + value > hardware::kSharedOptIn)
      fail(cudaErrorInvalidValue, "a block has at most %zu bytes of shared memory", hardware::kSharedOptIn);
    kernel.dynamic_shared_limit[current_device()] = value;
  });
}

VGPU_EXPORT cudaError_t cudaOccupancyMaxActiveBlocksPerMultiprocessorWithFlags(int* blocks, const void* function,
                                                                               int threads, size_t shared, unsigned) {
  return api(__func__, [&] {
    if (threads <= 0) fail(cudaErrorInvalidValue, "the block size is %d", threads);
    output(blocks) = resident_blocks(find_kernel(function), threads, shared);
  });
}

VGPU_EXPORT cudaError_t cudaOccupancyMaxActiveBlocksPerMultiprocessor(int* blocks, const void* function, int threads,
                                                                      size_t shared) {
  return cudaOccupancyMaxActiveBlocksPerMultiprocessorWithFlags(blocks, function, threads, shared, 0);
}

}  // namespace vgpu
