// The result of a fit, with what a reader must know of it.
#pragma once

#include <cmath>
#include <string>

#include "host/diagnostics/diagnostics.hpp"
#include "host/statistics/estimate.hpp"

namespace fugacity {

struct FittedValue {
  Estimate estimate{kUndefined, std::nullopt};
  double systematic = 0;
  Remark remark{};  ///< Why there is no value, or why it is not to be trusted.

  [[nodiscard]] bool exists() const { return std::isfinite(estimate.value); }
  /// The estimate with its statistical and systematic errors added in quadrature.
  [[nodiscard]] Estimate total() const {
    return {estimate.value, estimate.error ? std::optional(std::hypot(*estimate.error, systematic)) : std::nullopt,
            estimate.shortfall};
  }
};

}  // namespace fugacity
