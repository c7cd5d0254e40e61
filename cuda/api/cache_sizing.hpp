// How much work at once suits a device's cache and its width.
#pragma once

#include "cuda/api/devices.hpp"
#include "cuda/api/extents.hpp"

namespace fugacity {

/// The sources that a GPU does best to solve at once. Their vectors stay in its L2.
int suitable_batch(const GpuTraits& gpu, const Extents& extents);
/// Likewise on any device; on a CPU, for each thread.
int suitable_batch(const Device& device, const Extents& extents);
/// The chains that fill a GPU, as far as their solvers stay in its L2.
int suitable_chains(const GpuTraits& gpu, const Extents& extents);

}  // namespace fugacity
