// The Polyakov loop of every trajectory as a control variate. Im D_1 follows Im L, and D_2 follows Re L.
#pragma once

#include "host/analysis/ensembles/slow_modes.hpp"
#include "host/statistics/control_variates.hpp"

namespace fugacity {

/// With R = Re L and I = Im L. Both are empty if no chain has a history between its configurations.
struct LoopControls {
  Controls second_order;   ///< R and I².
  Controls higher_orders;  ///< These and their products.
};

/// A configuration's stretch reaches halfway to its neighbours.
LoopControls loop_controls(const Ensemble& ensemble, const TrajectoryHistories& histories);

}  // namespace fugacity
