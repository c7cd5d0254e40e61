// Chooses how often to measure and with how much noise, for the least error² × time. docs/running.md has the model.
#pragma once

#include <array>
#include <optional>
#include <span>

#include "host/campaign/planning/pilot.hpp"

namespace fugacity {

/// Which settings `balanced` may change. If the noise is not free, the spacing stays as it is too.
struct Freedom {
  bool spacing = false;
  bool noise = false;
};

/// The variance of one coefficient on one configuration.
struct VarianceShares {
  double tau = 0.5;               ///< τ_int of its gauge part, in trajectories.
  double from_loop = 0;           ///< The share of that part that the control variates explain.
  std::array<double, 2> noise{};  ///< The noise variance of each tier of balance_request(), relative to the gauge part.
};

struct BalanceModel {
  Workload trajectory;
  SolveCosts solves;
  std::vector<VarianceShares> coefficients;
  std::optional<GpuTraits> gpu{};  ///< The card whose iterations are counted and whose prices hold. Empty for a CPU.
};

/// The noise with which a pilot measures.
TraceRequest balance_request(TraceRequest request);

/// The lattice whose whole volume has the shares that the run's errors will have. A window holds about as many sets of
/// points as the pilot's lattice, whatever the real volume is.
Extents variance_extents(const Settings& settings, const Extents& of_pilot);

/// The shares on the paper's ensembles with windows, for c_2 and, if the order has it, c_4.
std::vector<VarianceShares> typical_variances(int order);
/// The shares on `extents`, from a pilot's measurements with balance_request(), and its history.
std::vector<VarianceShares> pilot_variances(std::span<const Measurement> measured,
                                            std::span<const TrajectoryRecord> history, const Extents& extents);

/// The settings with the best spacing and noise. Neither a clock nor the number of devices enters, so every rank and
/// shard finds the same.
Settings balanced(const Settings& settings, Freedom freedom, const BalanceModel& model);

}  // namespace fugacity
