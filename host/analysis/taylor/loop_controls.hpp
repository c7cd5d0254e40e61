// The Polyakov loop of every trajectory as a control variate. Im D_1 follows Im L, and D_2 follows Re L.
#pragma once

#include "host/analysis/ensembles/slow_modes.hpp"
#include "host/statistics/control_variates.hpp"

namespace fugacity {

/// The control variates of each order in μ, with R = Re L and I = Im L. All are empty if no chain has a history between
/// its configurations.
struct LoopControls {
  Controls second_order;   ///< R and I². At imaginary μ also I.
  Controls higher_orders;  ///< At μ = 0 these and their products, and otherwise all terms up to second degree.
  Controls first_order{};  ///< At imaginary μ, R and I.

  [[nodiscard]] const Controls& for_order(int n) const {
    return n == 1 ? first_order : n == 2 ? second_order : higher_orders;
  }
};

/// Each configuration is compared with the mean over its stretch of the chain, which reaches halfway to its neighbours.
LoopControls loop_controls(const Ensemble& ensemble, const TrajectoryHistories& histories);

}  // namespace fugacity
