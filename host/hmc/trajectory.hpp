// One update of hybrid Monte Carlo.
#pragma once

#include <optional>

#include "host/hmc/integrator.hpp"

namespace fugacity {

struct TrajectoryPlan {
  Integrator integrator;
  SolverSettings action_solver;
  double length = 1;
  int steps = 10;
  std::uint64_t seed = 0;
  std::uint64_t id = 0;  ///< The RandomStream::id of all the trajectory's random numbers.
  double forgiven = 0;   ///< ΔH up to this is always accepted. Only 0 gives an exact algorithm.
  bool check_reversibility = false;
};

struct TrajectoryResult {
  double delta_h = 0;
  bool accepted = false;
  /// |ΔH| of the way there and back, if that was checked.
  std::optional<double> reversibility_violation;
  /// The range of |Q| of the single flavours, on the links before and after the update.
  SpectralRange spectrum{};
};

/// Leaves the new links in the engine, or the old ones after a rejection. A ΔH that is not finite, or a trajectory
/// that does not reverse, throws ComputationError.
TrajectoryResult run_trajectory(Engine& engine, Dynamics& dynamics, const TrajectoryPlan& plan);

}  // namespace fugacity
