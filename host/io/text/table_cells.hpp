// Cuts one line of a table into cells.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace fugacity {

/// As a separator, this stands for any run of spaces and tabs.
inline constexpr char kBlanks = ' ';

/// A cell, and where it begins and ends on the screen.
struct PlacedCell {
  std::string text;
  std::size_t begin = 0;
  std::size_t end = 0;
};
using PlacedCells = std::vector<PlacedCell>;

/// The cells of a row. Separators between double quotes belong to the cell. The quotes and surrounding blanks do not.
/// Between blanks, "1.2 +- 0.3" and "1.2 (3)" are one cell.
PlacedCells split_row(std::string_view line, char separator);
/// The names of a header, as split_row gives them, but # in front and labels such as "1:" are dropped. Between blanks,
/// "m_PS a" and "mass [MeV]" are one name.
PlacedCells split_header(std::string_view line, char separator);

/// Joins the cells that stand only one blank apart.
PlacedCells joined_across_single_blanks(const PlacedCells& cells);

/// The cell with a decimal point for each decimal comma.
std::string with_decimal_points(std::string cell);
/// Whether the cell is a number in some notation, with or without an error.
bool is_numeric(const std::string& cell);
/// Whether the cell is a unit, such as "-", "[MeV]" or "(fm)". No column has such a name.
bool is_unit(const std::string& cell);
/// Whether the cell is a spreadsheet's error, such as "#DIV/0!", "#NAME?" or "#N/A", in any language.
bool is_spreadsheet_error(const std::string& cell);

}  // namespace fugacity
