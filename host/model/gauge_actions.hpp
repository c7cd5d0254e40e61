// The gauge actions by name, and the clover coefficient that goes with the default one.
#pragma once

#include <array>
#include <cmath>
#include <string>
#include <utility>

#include "cuda/api/engine.hpp"

namespace fugacity {

/// With c1 of GaugeAction.
inline constexpr std::array<std::pair<const char*, double>, 4> kGaugeActions{
    {{"iwasaki", GaugeAction{}.c1}, {"wilson", 0}, {"symanzik", -1.0 / 12}, {"dbw2", -1.4088}}};

inline double rectangle_coefficient(const std::string& action) {
  for (const auto& [name, c1] : kGaugeActions) {
    if (action == name) return c1;
  }
  throw InputError("unknown gauge action '" + action + "'; use iwasaki, wilson, symanzik or dbw2");
}

/// The one-loop plaquette of the Iwasaki action is 1 - kIwasakiOneLoop / β.
inline constexpr double kIwasakiOneLoop = 0.8412;

/// c_SW = plaquette^(-3/4), for the Iwasaki action.
inline double mean_field_csw(double beta) { return std::pow(1 - kIwasakiOneLoop / beta, -0.75); }
/// A c_SW that is closer than this to another counts as the same one, rounded.
inline constexpr double kRoundedClover = 1e-3;

}  // namespace fugacity
