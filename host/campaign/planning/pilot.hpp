// A short chain on a small lattice with an ensemble's couplings, from which its costs and variances can be foreseen.
// It has random numbers of its own and writes nothing, so no choice that follows from it can bias a result.
#pragma once

#include <memory>

#include "host/hmc/workload.hpp"
#include "host/model/measurement.hpp"
#include "host/settings/settings.hpp"

namespace fugacity {

/// The cost of one solve for traces.
struct SolveCost {
  double iterations = 0;
  double seconds = 0;
};

/// What solving takes on one field.
struct SolveCosts {
  double set_up_seconds = 0;  ///< The time to prepare the matrix and its polynomials.
  /// A solve that stops early, as in the truncated solver method.
  SolveCost loose;
  SolveCost full;

  /// The cost of all solves of the plan, in iterations or in seconds as `unit` says.
  [[nodiscard]] double of(const TracePlan& plan, double SolveCost::*unit) const;
};

/// Times a few sources on the engine's links, with the tolerances and the order of the plan.
SolveCosts sample_solves(Engine& engine, const QuarkAction& action, const TracePlan& plan);

class Pilot {
 public:
  /// For costs alone a smaller lattice will do.
  enum class Aim { costs, variances };
  static constexpr int kSpacing = 4;
  static constexpr int kConfigurations = 20;

  /// Thermalises the chain. This and measure() throw ComputationError if the small lattice fails.
  Pilot(const Settings& settings, const Device& device, Aim aim);
  /// The sites times trajectories of a pilot with the aim of variances.
  static double size(const Extents& extents, std::optional<double> anisotropy = {});

  /// Runs on, and measures kConfigurations. Returns fewer if it is asked to stop.
  std::vector<Measurement> measure(const TraceRequest& request);

  /// The work that a chain of the ensemble itself is expected to take.
  [[nodiscard]] ChainWorkload workload() const;
  [[nodiscard]] SolveCosts solve_costs() const;
  /// The pilot's trajectories since its thermalisation.
  [[nodiscard]] std::span<const TrajectoryRecord> history() const;

 private:
  Settings settings_;  ///< The settings of the ensemble itself.
  Extents extents_;
  HmcSettings hmc_;
  std::unique_ptr<Engine> engine_;
  Chain chain_;
};

}  // namespace fugacity
