// TOML as people write it.
#pragma once

#include <toml++/toml.h>

#include <filesystem>
#include <string>
#include <vector>

namespace fugacity {

/// Valid TOML is taken as it is. A line that is not valid is mended if its meaning is plain: typographic signs, a
/// semicolon at either end, a value without quotes, or a title on the first line that is unlike all `keys`.
/// Anything else, and nesting beyond the limit, is an InputError with file and line.
toml::table read_lenient_toml(const std::filesystem::path& file, const std::vector<std::string>& keys);

}  // namespace fugacity
