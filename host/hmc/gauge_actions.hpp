// The gauge actions by name.
#pragma once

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

}  // namespace fugacity
