// The table of gauge actions of version 0.1.
#pragma once

#include <utility>

#include "host/model/gauge_actions.hpp"

namespace fugacity {

inline constexpr auto kGaugeActions = [] {
  std::array<std::pair<const char*, double>, kRectangleCoefficients.size()> table{};
  for (std::size_t i = 0; i < table.size(); ++i)
    table.at(i) = {vocabulary(GaugeActionKind{}).names.at(i).data(), kRectangleCoefficients.at(i)};
  return table;
}();

}  // namespace fugacity
