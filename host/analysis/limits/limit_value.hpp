// A value on its way to a limit, with the parts of its error.
#pragma once

#include <array>
#include <cmath>

#include "host/diagnostics/diagnostics.hpp"
#include "host/statistics/estimate.hpp"

namespace fugacity {

struct LimitValue {
  double value = kUndefined;
  double statistical = 0;
  double temperature = 0;    ///< The change for one error of the temperatures.
  double input = 0;          ///< From the systematic errors of the scans.
  double interpolation = 0;  ///< The spread over interpolations in T.
  double volume = 0;         ///< The spread over forms in the volume.
  double cutoff = 0;         ///< The spread over forms in the lattice spacing.
  int shortfall = 0;
  Remark remark{};  ///< Why there is no value, or why it is not to be trusted.

  [[nodiscard]] bool exists() const { return std::isfinite(value); }
  /// The value with all parts of its error in quadrature.
  [[nodiscard]] Estimate total() const {
    return {value, std::hypot(std::hypot(statistical, temperature, input), std::hypot(interpolation, volume, cutoff)),
            shortfall};
  }
};

inline constexpr std::array kLimitErrorParts{&LimitValue::statistical,   &LimitValue::temperature, &LimitValue::input,
                                             &LimitValue::interpolation, &LimitValue::volume,      &LimitValue::cutoff};

}  // namespace fugacity
