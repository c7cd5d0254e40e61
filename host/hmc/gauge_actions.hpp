// The gauge actions by name, and the clover coefficient that goes with the default one.
#pragma once

#include <cmath>
#include <string>

#include "cuda/engine.hpp"

namespace fugacity {

/// c1 of GaugeAction.
inline double rectangle_coefficient(const std::string& action) {
  if (action == "iwasaki") return GaugeAction{}.c1;
  if (action == "wilson") return 0;
  if (action == "symanzik") return -1.0 / 12;
  if (action == "dbw2") return -1.4088;
  throw InputError("unknown gauge action '" + action + "'; use iwasaki, wilson, symanzik or dbw2");
}

/// The one-loop plaquette of the Iwasaki action is 1 - kIwasakiOneLoop / β.
inline constexpr double kIwasakiOneLoop = 0.8412;

/// c_SW = plaquette^(-3/4), for the Iwasaki action.
inline double mean_field_csw(double beta) { return std::pow(1 - kIwasakiOneLoop / beta, -0.75); }

}  // namespace fugacity
