// The order in which people number files: lat.9 comes before lat.10.
#pragma once

#include <string_view>

namespace fugacity {

/// Compares runs of digits by value, and all else byte by byte. Different texts are never equivalent.
bool natural_less(std::string_view left, std::string_view right);

}  // namespace fugacity
