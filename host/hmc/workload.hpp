// The work that a chain will take, from the history of one on a smaller lattice.
#pragma once

#include <span>

#include "host/hmc/chain.hpp"

namespace fugacity {

struct Workload {
  double trajectories = 0;
  double gauge_forces = 0;
  double rough_quark_forces = 0;
  double precise_quark_forces = 0;
  double solver_iterations = 0;

  void add(const Workload& other, double times);
  /// The total cost, where each member of `prices` is the cost of one unit of that work.
  [[nodiscard]] double cost(const Workload& prices) const;
};

struct ChainWorkload {
  Workload thermalization;
  Workload per_trajectory;  ///< The work of one trajectory after the thermalisation.
};

/// Runs the tuning on the energy violations that the other chain leads one to expect on `extents`.
/// That chain had the same settings, apart from its length, and its history is not empty.
ChainWorkload expected_workload(const HmcSettings& settings, const Extents& extents, const Extents& other_extents,
                                std::span<const TrajectoryRecord> other_history);

}  // namespace fugacity
