// Records as tables for people: on a page, in a paper, and on a terminal.
#pragma once

#include "host/output/formats/records.hpp"

namespace fugacity {

inline constexpr std::size_t kTerminalColumns = 100;

/// Its text, with an estimate in brackets.
std::string short_text(const Cell& cell);

/// Columns without any content are left out of these two.
std::string html_table(std::span<const Record> records);
/// A tabular that needs no package. The first `identity` columns become a comment where they do not vary.
std::string latex_table(std::span<const Record> records, std::size_t identity);

/// Numbers stand on the right, and words on the left.
std::string terminal_table(std::span<const Record> records);
/// Lines after the first are indented.
std::string wrapped(const std::string& text);

}  // namespace fugacity
