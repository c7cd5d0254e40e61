// Runtime API: errors.
#include <utility>

#include "tests/emulator/runtime/core.hpp"
#include "tests/emulator/runtime/generated.hpp"

namespace vgpu {
namespace {

bool is_sticky(cudaError_t error) { return error == cudaErrorAssert || error == cudaErrorLaunchFailure; }

}  // namespace

VGPU_EXPORT cudaError_t cudaPeekAtLastError() { return last_error(); }

VGPU_EXPORT cudaError_t cudaGetLastError() {
  cudaError_t error = std::exchange(last_error(), cudaSuccess);
  if (is_sticky(error)) api(__func__, [] { require_healthy(current_device()); });
  return error;
}

VGPU_EXPORT const char* cudaGetErrorName(cudaError_t error) {
  const char* name = name_of_error(error);
  return name ? name : "unrecognized error code";
}

VGPU_EXPORT const char* cudaGetErrorString(cudaError_t error) {
  switch (error) {
    case cudaSuccess:
      return "no error";
    case cudaErrorInvalidValue:
      return "invalid argument";
    case cudaErrorMemoryAllocation:
      return "out of memory";
    case cudaErrorInvalidConfiguration:
      return "invalid configuration argument";
    case cudaErrorInvalidSymbol:
      return "invalid device symbol";
    case cudaErrorInvalidMemcpyDirection:
      return "invalid copy direction for memcpy";
    case cudaErrorInvalidDeviceFunction:
      return "invalid device function";
    case cudaErrorNoDevice:
      return "no CUDA-capable device is detected";
    case cudaErrorInvalidDevice:
      return "invalid device ordinal";
    case cudaErrorInvalidResourceHandle:
      return "invalid resource handle";
    case cudaErrorNotReady:
      return "device not ready";
    case cudaErrorIllegalAddress:
      return "an illegal memory access was encountered";
    case cudaErrorLaunchOutOfResources:
      return "too many resources requested for launch";
    case cudaErrorAssert:
      return "device-side assert triggered";
    case cudaErrorLaunchFailure:
      return "unspecified launch failure";
    case cudaErrorNotSupported:
      return "operation not supported";
    case cudaErrorStreamCaptureUnsupported:
      return "operation not permitted when stream is capturing";
    case cudaErrorStreamCaptureInvalidated:
      return "operation failed due to a previous error during capture";
    default:
      return cudaGetErrorName(error);
  }
}

}  // namespace vgpu
