// How the rejection rate and the work of a trajectory depend on its steps. docs/generating.md gives the reasons for the
// figures.
#pragma once

#include <span>

#include "host/hmc/chain.hpp"

namespace fugacity {

struct Steps {
  int outer = 1;
  int gauge = 1;
  bool has_gauge_gradient = false;  ///< The tuning has chosen force gradients for the gauge force.

  static Steps of(const TrajectoryRecord& record, int unrecorded_gauge = 1);
  static Steps of(const HmcSettings& tuned);
  void record_in(TrajectoryRecord& record) const;
};

const SplittingScheme& gauge_scheme(const HmcSettings& settings, Steps steps);

/// The squared frequencies of the gauge field are proportional to this. It is β c0 for the paper's action.
double gauge_stiffness(const GaugeAction& gauge);

/// The trajectory length that would give the same errors of integration without a line speed.
double stiff_length(const HmcSettings& settings);

bool is_omf2(const SplittingScheme& scheme);

struct ForceCounts {
  double gauge = 0;
  double quark = 0;     ///< The forces of all quark terms together.
  double smearing = 0;  ///< The work of the stout links and of their chain rule, in gauge forces.
};
ForceCounts count_forces(const HmcSettings& settings, Steps steps);

/// ΔH is Gaussian with the variance σ² = V (Q² h^2p + G² ε^2q), for the outer step h and the gauge step ε of
/// schemes of the orders p and q.
/// G follows from the gauge action, and Q is fitted. Without a known G, Q stands for both.
class ErrorModel {
 public:
  /// Without records, Q is that of the paper's highest temperature.
  ErrorModel(HmcSettings settings, const Extents& extents, std::span<const TrajectoryRecord> records);

  ErrorModel(HmcSettings settings, const Extents& extents, double quark_error);

  /// The model with the same Q on another lattice.
  [[nodiscard]] ErrorModel moved_to(const Extents& extents) const;
  [[nodiscard]] double quark_error() const { return quark_error_; }
  [[nodiscard]] double rejection(Steps steps) const;

 private:
  HmcSettings settings_;
  double volume_;
  double quark_error_;
};

}  // namespace fugacity
