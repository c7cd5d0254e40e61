// The choice of windows, which both a run file and an analysis can make. With a window of side w, the cumulants of the
// D_n keep only the products of densities at points that fit into a cube of that side.
#pragma once

#include <optional>
#include <string>

namespace fugacity {

struct WindowOptions {
  std::string window = "auto";  ///< "auto", "off" for the whole volume, or the side of one cube for every term.

  [[nodiscard]] bool is_off() const { return window == "off"; }
  /// The cube's side, or empty for "auto" and "off". Throws InputError for other text that is no number above 0.
  [[nodiscard]] std::optional<int> fixed_side() const;
};

}  // namespace fugacity
