// The gauge actions by name, and the clover coefficient that goes with the default one.
#pragma once

#include <array>
#include <cmath>
#include <optional>
#include <string>
#include <utility>

#include "cuda/api/actions.hpp"
#include "host/model/couplings.hpp"
#include "host/support/named.hpp"

namespace fugacity {

enum class GaugeActionKind { iwasaki, wilson, symanzik, dbw2 };
constexpr auto vocabulary(GaugeActionKind /*any*/) {
  return Vocabulary<4>{"gauge action", {"iwasaki", "wilson", "symanzik", "dbw2"}};
}

/// The c1 of GaugeAction for each GaugeActionKind, in the order of that enumeration.
inline constexpr std::array kRectangleCoefficients{GaugeAction{}.c1, 0.0, -1.0 / 12, -1.4088};

inline double rectangle_coefficient(const Named<GaugeActionKind>& action) {
  return kRectangleCoefficients.at(static_cast<std::size_t>(action.value()));
}

/// The named action that has this c1, if there is one.
inline std::optional<GaugeActionKind> gauge_action_with(double c1) {
  for (std::size_t i = 0; i < kRectangleCoefficients.size(); ++i) {
    if (same_coupling(c1, kRectangleCoefficients.at(i))) return static_cast<GaugeActionKind>(i);
  }
  return std::nullopt;
}

/// The one-loop plaquette of the Iwasaki action is 1 - kIwasakiOneLoop / β.
inline constexpr double kIwasakiOneLoop = 0.8412;

/// c_SW = plaquette^(-3/4), for the Iwasaki action.
inline double mean_field_csw(double beta) { return std::pow(1 - kIwasakiOneLoop / beta, -0.75); }
/// A c_SW that is closer than this to another counts as the same one, rounded.
inline constexpr double kRoundedClover = 1e-3;

}  // namespace fugacity
