// What to tell the owner of a GPU for which this build has no code.
#pragma once

#include <string>

namespace fugacity {

/// `toolkit` is the major version of this build's CUDA.
inline std::string advice_to_rebuild(int capability, int toolkit) {
  constexpr int kOldestForCuda13 = 75;
  if (toolkit >= 13 && capability < kOldestForCuda13)
    return "CUDA 13 cannot compile for it, so rebuild on this machine with CUDACXX set to the nvcc of CUDA 12";
  return "rebuild on this machine, or with -DCMAKE_CUDA_ARCHITECTURES=" + std::to_string(capability);
}

}  // namespace fugacity
