// What a GPU should take for kernels, solves, trajectories and measurements. It is a model from counts, and has never
// been compared with a card. docs/performance.md gives its assumptions, and scripts/check-gpu-counts checks its counts.
#pragma once

#include <span>
#include <string_view>

#include "host/hmc/workload.hpp"
#include "host/noise/trace_plan.hpp"

namespace fugacity {

/// The counts of one launch of a kernel, per lattice site and source.
struct ModelKernel {
  std::string_view name;
  double threads;
  double single_flops;
  double double_flops;
  double cache_bytes;       ///< All that its threads load and store.
  double distinct_bytes;    ///< Each byte of its fields once.
  double instructions = 0;  ///< The machine instructions of one thread, or 0 to estimate them.
};
std::span<const ModelKernel> model_kernels();

struct ModelCost {
  double seconds = 0;       ///< The time with nothing else on the device.
  double busy_seconds = 0;  ///< The part of `seconds` that other chains cannot use.
  double launches = 0;
  double flops = 0;
  double cache_bytes = 0;

  void add(const ModelCost& other, double times);
};

class GpuModel {
 public:
  /// A GPU with this many chains side by side, which share the L2.
  GpuModel(GpuTraits gpu, const Extents& extents, int chains = 1)
      : gpu_(std::move(gpu)), extents_(extents), chains_(chains) {}

  /// The cost of one launch. Throws std::out_of_range for a name that model_kernels() lacks.
  [[nodiscard]] ModelCost kernel(std::string_view name, int sources = 1) const;
  /// The cost of solves to a true residual, with this many iterations each.
  [[nodiscard]] ModelCost full_solves(int sources, double iterations) const {
    return in_batches(sources, iterations, false);
  }
  /// The traces of one configuration, with the iterations of all their solves.
  [[nodiscard]] ModelCost measurement(const TracePlan& plan, double iterations) const;
  /// The cost of a trajectory of one chain, with forces in single precision.
  [[nodiscard]] ModelCost trajectory(const Workload& work) const;
  /// The time for one trajectory of each chain, over their number.
  [[nodiscard]] double seconds_per_trajectory(const Workload& work) const;

 private:
  struct Launches {
    std::string_view name;
    double count;
  };
  [[nodiscard]] ModelCost sequence(std::initializer_list<Launches> kernels, double waits = 0, int sources = 1) const;
  [[nodiscard]] ModelCost loose_batch(int sources, double iterations) const;
  [[nodiscard]] ModelCost full_batch(int sources, double iterations) const;
  [[nodiscard]] ModelCost in_batches(int sources, double iterations, bool are_loose) const;

  GpuTraits gpu_;
  Extents extents_;
  int chains_;
};

/// The decimal digits by which all solves of a plan together reduce their residuals.
double solved_digits(const TracePlan& plan);

}  // namespace fugacity
