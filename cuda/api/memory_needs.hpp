// How much memory each job takes on a device, so that one too big for it is refused before it starts,
// and how many jobs its cache holds.
#pragma once

#include <string_view>

#include "cuda/api/engine.hpp"

namespace fugacity {

/// In bytes. The last two are on top of the first.
double engine_memory(const Extents& extents);
double quarks_memory(const Extents& extents, int max_order, int batch_size);
double dynamics_memory(const Extents& extents, const QuarkAction& quark, std::size_t hasenbusch_shifts);

/// The sources that a GPU does best to solve at once. Their vectors stay in its L2.
int suitable_batch(const GpuTraits& gpu, const Extents& extents);
/// Likewise on any device; on a CPU, for each thread.
int suitable_batch(const Device& device, const Extents& extents);
/// The chains that fill a GPU, as far as their solvers stay in its L2.
int suitable_chains(const GpuTraits& gpu, const Extents& extents);

/// The share of the free memory that work of our own choosing may take.
inline constexpr double kUsableShare = 0.8;

double free_memory(const Device& device);

/// Throws InputError unless `bytes` are free. An operating system may grant more, and kill the process later.
void require_memory(const Device& device, const Extents& extents, double bytes, std::string_view job);

}  // namespace fugacity
