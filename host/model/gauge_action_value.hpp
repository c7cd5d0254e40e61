// What the loops of a field give for an action that sets time apart from space.
#pragma once

#include "cuda/api/engine.hpp"

namespace fugacity {

/// The mean plaquettes that extend in time, and those within the time slices. `gauge.in_time` must be known.
inline double temporal_plaquette(const GaugeObservables& gauge) { return gauge.in_time.value().plaquette; }
inline double spatial_plaquette(const GaugeObservables& gauge) {
  return 2 * gauge.plaquette - temporal_plaquette(gauge);
}

/// S_g of a whole field. An isotropic action is a sum over -Re tr / 3 of its loops, as in GaugeAction. An anisotropic
/// one is by custom a sum over 1 - Re tr / 3, which vanishes on unit links.
inline double gauge_action_value(const GaugeAction& action, const GaugeObservables& gauge, const Extents& extents) {
  const GaugeObservables unit_links{1, 1, 1, 1, TimeLoops{1, 1, 1}};
  const double constant = action.anisotropy ? action.weights().of(unit_links.loops_per_site()) : 0;
  return action.beta * extents.volume() * (constant - action.weights().of(gauge.loops_per_site()));
}

}  // namespace fugacity
