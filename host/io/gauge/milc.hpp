// MILC's version 5: a header of 96 bytes, then three rows of every link in single precision.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "host/io/gauge/gauge_format.hpp"

namespace fugacity {

bool starts_like_milc(std::string_view first_bytes);
std::unique_ptr<GaugeReader> open_milc(InputFile& file, const std::optional<Extents>& extents);

}  // namespace fugacity
