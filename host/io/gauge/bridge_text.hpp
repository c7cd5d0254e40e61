// The text format of Bridge++: the 72 V real numbers of the links and nothing else.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "host/io/gauge/gauge_format.hpp"

namespace fugacity {

bool starts_like_bridge_text(std::string_view first_bytes);
std::unique_ptr<GaugeReader> open_bridge_text(InputFile& file, const std::optional<Extents>& extents);

}  // namespace fugacity
