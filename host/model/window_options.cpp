#include "host/model/window_options.hpp"

#include <fmt/format.h>

#include <charconv>

#include "cuda/api/errors.hpp"
#include "cuda/api/setting_names.hpp"

namespace fugacity {

std::optional<int> WindowOptions::fixed_side() const {
  if (window == "auto" || is_off()) return std::nullopt;
  int side = 0;
  const char* const end = window.data() + window.size();
  if (std::from_chars(window.data(), end, side).ptr != end || side < 1) {
    throw InputError(fmt::format("{} must be auto, off or a number of sites from 1 on, but is '{}'",
                                 setting_name("window"), window));
  }
  return side;
}

}  // namespace fugacity
