// The choice of windows, which both a run file and an analysis can make.
#pragma once

#include <optional>
#include <string>

namespace fugacity {

struct WindowOptions {
  std::string window = "auto";  ///< Or "off" for the whole volume, or the side of one cube for every term.

  [[nodiscard]] bool is_off() const { return window == "off"; }
  /// Empty for "auto" and "off". Throws InputError for any other text that is not a number above 0.
  [[nodiscard]] std::optional<int> fixed_side() const;
};

}  // namespace fugacity
