#include "host/io/text/table_cells.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "host/io/text/column_names.hpp"
#include "host/io/text/number_text.hpp"
#include "host/io/text/text_file.hpp"

namespace fugacity {
namespace {

PlacedCells cut_line(std::string_view line, char separator) {
  constexpr std::size_t kTabWidth = 8;
  PlacedCells cells(separator == kBlanks ? 0 : 1);
  bool quoted = false;
  bool in_gap = separator == kBlanks;
  std::size_t column = 0;
  for (const char c : line) {
    const std::size_t start = column;
    const bool continues_character = (c & 0xC0) == 0x80;
    column += c == '\t' ? kTabWidth - column % kTabWidth : continues_character ? 0 : 1;
    if (!quoted && (c == separator || (separator == kBlanks && c == '\t'))) {
      in_gap = separator == kBlanks;
      if (!in_gap) cells.emplace_back();
      continue;
    }
    if (std::exchange(in_gap, false)) cells.push_back({"", start, start});
    cells.back().end = column;
    if (c == '"') {
      quoted = !quoted;
    } else {
      cells.back().text += c;
    }
  }
  for (PlacedCell& cell : cells) cell.text = std::string(trimmed(cell.text));
  return cells;
}

/// Joins each cell to the one before it if belongs(before, cell).
template <class Belongs>
PlacedCells joined_where(const PlacedCells& cells, const Belongs& belongs) {
  PlacedCells joined;
  for (const PlacedCell& cell : cells) {
    if (joined.empty() || !belongs(joined.back(), cell)) {
      joined.push_back(cell);
      continue;
    }
    joined.back().text += ' ' + cell.text;
    joined.back().end = cell.end;
  }
  return joined;
}

bool continues_number(const PlacedCell& before, const PlacedCell& cell) {
  const auto joins = [&](std::string_view sign) { return before.text.ends_with(sign) || cell.text.starts_with(sign); };
  return joins("+-") || joins("+/-") || (cell.text.starts_with('(') && is_numeric(before.text + cell.text));
}

/// Whether a word continues the column name before it, as in "m_PS a", "Δm_V a", "T / T_pc" and "mass [MeV]".
bool continues_name(const PlacedCell& before, const PlacedCell& cell) {
  constexpr std::size_t kLongestName = 64;
  if (cell.begin > before.end + 1 || before.text.size() > kLongestName) return false;
  if (before.text.ends_with('/') || cell.text.starts_with('/') || cell.text.starts_with('[')) return true;
  if (cell.text.starts_with('(')) return !suggests_error(plain_name(cell.text));
  const bool has_spacing = before.text == "a" || before.text.ends_with("(a") || cell.text == "a" ||
                           cell.text.starts_with("a_") || cell.text.starts_with("a)");
  const std::string both = plain_name(before.text + cell.text);
  return has_spacing && (own_name(both) || std::ranges::any_of(readings_as_error(both), [](const ErrorName& error) {
                           return own_name(error.of).has_value();
                         }));
}

}  // namespace

PlacedCells split_row(std::string_view line, char separator) {
  PlacedCells cells = cut_line(line, separator);
  return separator == kBlanks ? joined_where(cells, continues_number) : cells;
}

PlacedCells split_header(std::string_view line, char separator) {
  std::string uncommented(line);
  for (char& c : uncommented) {
    if (c != '#' && c != ' ' && c != '\t') break;
    if (c == '#') c = ' ';
  }
  PlacedCells names = cut_line(uncommented, separator);
  if (separator == kBlanks) {
    names.erase(std::ranges::find(names, "#", &PlacedCell::text), names.end());
    std::erase_if(names, [](const PlacedCell& name) { return name.text.ends_with(':'); });
    names = joined_where(names, continues_name);
  }
  for (PlacedCell& name : names) {
    const std::size_t digits = name.text.find_first_not_of("0123456789");
    if (digits > 0 && digits != std::string::npos && name.text[digits] == ':') name.text.erase(0, digits + 1);
  }
  return names;
}

PlacedCells joined_across_single_blanks(const PlacedCells& cells) {
  return joined_where(cells, [](const PlacedCell& before, const PlacedCell& cell) {
    return cell.begin == before.end + 1 && !(is_numeric(cell.text) && is_numeric(before.text));
  });
}

std::string with_decimal_points(std::string cell) {
  std::ranges::replace(cell, ',', '.');
  return cell;
}

bool is_numeric(const std::string& cell) { return parse_estimate(with_decimal_points(cell)).has_value(); }

bool is_unit(const std::string& cell) {
  constexpr std::array<std::string_view, 5> kBareUnits{"-", "mev", "gev", "fm", "%"};
  return cell.starts_with('[') || cell.starts_with('(') || std::ranges::count(kBareUnits, lower_case(cell)) > 0;
}

bool is_spreadsheet_error(const std::string& cell) {
  constexpr std::array<std::string_view, 7> kUnavailable{"#N/A", "#NA", "#NV", "#N/D", "#N/B", "#Н/Д", "#GETTING_DATA"};
  if (cell.size() < 3 || cell[0] != '#' || cell.find(' ') != std::string::npos) return false;
  return cell.back() == '!' || cell.back() == '?' || std::ranges::count(kUnavailable, cell) > 0;
}

}  // namespace fugacity
