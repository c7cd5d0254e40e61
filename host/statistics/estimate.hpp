// A number with its statistical error.
#pragma once

#include <optional>

namespace fugacity {

struct Estimate {
  double value = 0;
  std::optional<double> error;  ///< One standard deviation. Empty if the data cannot tell.
};

}  // namespace fugacity
