// What windows change in a series of ln Z. host/analysis/windows makes it.
#pragma once

#include <functional>
#include <vector>

#include "host/model/measurement.hpp"
#include "host/statistics/jackknife.hpp"

namespace fugacity {

template <class S>
struct SeriesCut {
  std::function<S(Omission)> change;  ///< What to add to ln Z of the whole volume. Empty if nothing is cut.
  std::vector<S> effects;             ///< To first order, that change fluctuates like their mean over configurations.
  std::vector<S> truncations;         ///< The uncertain part of each tail. They add up linearly.
  /// Whether the covariance of D_m and D_n has a window. The flavours do not matter.
  std::function<bool(int m, int n)> has_window;
};

}  // namespace fugacity
