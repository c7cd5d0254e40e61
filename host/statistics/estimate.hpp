// A number with its statistical error.
#pragma once

#include <limits>
#include <optional>
#include <string>

namespace fugacity {

/// The value of a quantity that the data do not define, such as the logarithm of a negative average.
inline constexpr double kUndefined = std::numeric_limits<double>::quiet_NaN();

struct Estimate {
  double value = 0;
  std::optional<double> error;  ///< One standard deviation. Empty if the data cannot tell.

  [[nodiscard]] Estimate times(double factor) const;
  /// To first order in the error.
  [[nodiscard]] Estimate to_the(double exponent) const;
  /// Whether the value lies more than `deviations` errors from zero. False without an error.
  [[nodiscard]] bool is_resolved(double deviations) const;
};

/// Such as "1.2346 +- 0.0057": two digits of the error, or the value alone.
std::string estimate_text(const Estimate& estimate);

}  // namespace fugacity
