// Records as tables for people: on a page, in a paper, and on a terminal.
#pragma once

#include <map>

#include "host/output/formats/records.hpp"

namespace fugacity {

inline constexpr std::size_t kTerminalColumns = 100;

/// The cell's text for a narrow table: an estimate as "5.412(8)", and pulls, errors and the like with few digits.
std::string short_text(const Cell& cell);

/// Lines of plain text that divide a table into groups, by the index of the row that each precedes.
using RowHeadings = std::map<std::size_t, std::string>;

/// html_table and latex_table leave out the columns without any content.
std::string html_table(std::span<const Record> records, const RowHeadings& headings = {});
/// A tabular that needs no package. The first `identity` columns become a comment where they do not vary.
std::string latex_table(std::span<const Record> records, std::size_t identity);

/// A table under the keys of the first record, with numbers aligned on the right and words on the left.
std::string terminal_table(std::span<const Record> records, const RowHeadings& headings = {});
/// The text broken into lines of kTerminalColumns. Lines after the first are indented.
std::string wrapped(const std::string& text);

}  // namespace fugacity
