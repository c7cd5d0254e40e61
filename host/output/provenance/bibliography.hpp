// The sources of the methods and data that results may rest on.
#pragma once

#include <span>
#include <string>
#include <string_view>

namespace fugacity {

/// The BibTeX entries with these keys, in this order. The key "fugacity" is this program, with its version and commit.
/// Throws std::out_of_range for an unknown key.
std::string bibtex_of(std::span<const std::string> keys);

/// Whether bibtex_of knows the key.
bool is_source(std::string_view key);

}  // namespace fugacity
