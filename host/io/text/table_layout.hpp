// Finds the header and the cells in the text of a table.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace fugacity {

struct TableRow {
  int line = 0;
  std::vector<std::string> cells;
};

/// Every row has one cell for each of the header's. An index column may have an empty name.
struct TableLayout {
  TableRow header;
  TableRow units;  ///< The row of units. It has no cells if the table has no such row.
  std::vector<TableRow> rows;
};

/// Throws InputError with file and line unless the place of every cell is clear.
TableLayout read_table_layout(const std::filesystem::path& file);

[[noreturn]] void refuse_table_line(const std::filesystem::path& file, int line, std::string_view fault);

}  // namespace fugacity
