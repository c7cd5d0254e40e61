#include "host/analysis/csv_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <span>

#include "cuda/errors.hpp"
#include "host/io/number_text.hpp"
#include "host/io/text_file.hpp"

namespace fugacity {
namespace {

using Cells = std::vector<std::string>;

/// Separators between double quotes belong to the cell. The quotes and surrounding blanks do not.
Cells split_cells(std::string_view line, char separator) {
  Cells cells(1);
  bool quoted = false;
  for (const char c : line) {
    if (c == '"') {
      quoted = !quoted;
    } else if (c == separator && !quoted) {
      cells.emplace_back();
    } else {
      cells.back() += c;
    }
  }
  for (std::string& cell : cells) cell = std::string(trimmed(cell));
  return cells;
}

std::string with_decimal_points(std::string cell) {
  std::ranges::replace(cell, ',', '.');
  return cell;
}

bool is_numeric(const std::string& cell) { return parse_estimate(with_decimal_points(cell)).has_value(); }

/// Such as "1,232" or "1,232(5)".
bool may_group_thousands(std::string_view cell) {
  constexpr std::string_view kDigits = "0123456789";
  if (cell.starts_with('-') || cell.starts_with('+')) cell.remove_prefix(1);
  const std::size_t comma = cell.find_first_not_of(kDigits);
  return comma >= 1 && comma <= 3 && cell[0] != '0' && cell[comma] == ',' &&
         std::min(cell.size(), cell.find_first_not_of(kDigits, comma + 1)) == comma + 4;
}

std::string column_key(std::string_view name) {
  std::string key = lower_case(name);
  std::ranges::replace_if(
      key, [](char c) { return c == ' ' || c == '-'; }, '_');
  return key;
}

struct Line {
  int number;
  std::string text;
};

std::vector<Line> filled_lines(const std::filesystem::path& file) {
  std::vector<Line> lines;
  int number = 0;
  for (const std::string& raw : read_lines(file)) {
    Line line{++number, plain_punctuation(raw)};
    const std::size_t first = line.text.find_first_not_of(" \t,;\"");
    if (first != std::string::npos && line.text[first] != '#') lines.push_back(std::move(line));
  }
  return lines;
}

struct Header {
  std::size_t index = 0;
  char separator = ',';
  std::ptrdiff_t names = 0;
};

/// Of the lines of names alone that stand above the first row of numbers, the one with most names.
Header find_header(const std::vector<Line>& lines) {
  Header best;
  for (const char separator : {',', ';', '\t'}) {
    for (std::size_t index = 0; index < lines.size(); ++index) {
      const Cells cells = split_cells(lines[index].text, separator);
      const auto numbers = std::ranges::count_if(cells, is_numeric);
      const auto names = std::ssize(cells) - std::ranges::count(cells, "");
      if (numbers > 1 || (numbers == 1 && names == 1)) break;
      if (numbers > 0 || index + 1 == lines.size()) continue;
      const bool heads_numbers = std::ranges::any_of(split_cells(lines[index + 1].text, separator), is_numeric);
      if (heads_numbers && names > best.names) best = {index, separator, names};
    }
  }
  return best;
}

/// Such as "-", "[MeV]" or "(fm)". No column has such a name.
bool is_unit(const std::string& cell) { return cell == "-" || cell.starts_with('[') || cell.starts_with('('); }

}  // namespace

CsvTable::CsvTable(std::filesystem::path file) : file_(std::move(file)) {
  std::vector<Line> lines = filled_lines(file_);
  if (lines.size() < 2) throw InputError(fmt::format("{}: the table needs a header and a row", file_.string()));
  Header header = find_header(lines);
  if (header.index > 0 && std::ranges::any_of(split_cells(lines[header.index].text, header.separator), is_unit)) {
    lines.erase(lines.begin() + static_cast<std::ptrdiff_t>(header.index--));
  }
  for (const auto& [number, text] : std::span(lines).subspan(header.index)) {
    if (std::ranges::count(text, '"') % 2 != 0) refuse_line(number, "a quote is not closed");
    Row row{number, split_cells(text, header.separator)};
    // Spreadsheets pad rows with empty cells.
    while (row.cells.size() > std::max<std::size_t>(1, header_.cells.size()) && row.cells.back().empty())
      row.cells.pop_back();
    if (header_.cells.empty()) {
      header_ = row;
      check_header();
      continue;
    }
    if (row.cells.size() != header_.cells.size()) {
      refuse_line(number, fmt::format("{} cells for {} columns", row.cells.size(), header_.cells.size()));
    }
    for (const std::string& cell : row.cells) {
      if (cell.find('.') != std::string::npos && parse_estimate(cell)) has_decimal_point_ = true;
      if (cell.find(',') != std::string::npos && is_numeric(cell) && !may_group_thousands(cell))
        has_decimal_comma_ = true;
    }
    rows_.push_back(std::move(row));
  }
}

void CsvTable::check_header() const {
  std::set<std::string> keys;
  for (const std::string& name : header_.cells) {
    if (is_numeric(name))
      refuse_line(header_.line, "a header with the names of the columns must come before the numbers");
    if (!name.empty() && !keys.insert(column_key(name)).second) {
      refuse_line(header_.line, fmt::format("the column '{}' occurs twice", name));
    }
  }
}

std::optional<std::size_t> CsvTable::position(std::string_view column) const {
  const auto found = std::ranges::find(header_.cells, column_key(column), column_key);
  return found == header_.cells.end() ? std::nullopt : std::optional<std::size_t>(found - header_.cells.begin());
}

void CsvTable::require(std::string_view column) const {
  if (position(column)) return;
  refuse_line(header_.line, fmt::format("there is no column '{}' among {:.200}", column,
                                        fmt::format("{}", fmt::join(header_.cells, ", "))));
}

bool CsvTable::has(std::size_t row, std::string_view column) const {
  if (!position(column)) return false;
  const std::string cell = lower_case(text(row, column));
  return !cell.empty() && cell != "-" && cell != "nan" && cell != "n/a";
}

const std::string& CsvTable::text(std::size_t row, std::string_view column) const {
  require(column);
  return rows_[row].cells[position(column).value_or(0)];
}

Estimate CsvTable::cell_value(std::size_t row, std::string_view column) const {
  const std::string& cell = text(row, column);
  const auto value = parse_estimate(has_decimal_comma_ && !has_decimal_point_ ? with_decimal_points(cell) : cell);
  if (!value) refuse(row, fmt::format("{} must be a number, not '{}'", column, cell));
  return *value;
}

double CsvTable::number(std::size_t row, std::string_view column) const { return cell_value(row, column).value; }

double CsvTable::positive_number(std::size_t row, std::string_view column) const {
  const double value = number(row, column);
  if (value <= 0) refuse(row, fmt::format("{} must be above 0, not {}", column, value));
  return value;
}

Estimate CsvTable::estimate(std::size_t row, std::string_view column) const {
  Estimate result = cell_value(row, column);
  for (const char* const suffix : {"_err", "_error"}) {
    const std::string partner = std::string(column) + suffix;
    if (!has(row, partner)) continue;
    const double error = std::abs(number(row, partner));
    if (std::abs(result.error.value_or(error) - error) > 1e-9 * error) {
      refuse(row, fmt::format("{} has two different errors", column));
    }
    result.error = error;
  }
  return result;
}

Estimate CsvTable::positive_estimate(std::size_t row, std::string_view column) const {
  return {positive_number(row, column), estimate(row, column).error};
}

void CsvTable::allow_only(const std::vector<std::string>& known) const {
  for (const std::string& column : header_.cells) {
    if (std::ranges::find(known, column_key(column), column_key) != known.end()) continue;
    refuse_line(header_.line, fmt::format("the column '{}' is not one of {}{}", column, fmt::join(known, ", "),
                                          suggestion(column, known)));
  }
}

void CsvTable::refuse(std::size_t row, std::string_view fault) const { refuse_line(rows_[row].line, fault); }

void CsvTable::refuse_line(int line, std::string_view fault) const {
  throw InputError(fmt::format("{}, line {}: {}", file_.string(), line, fault));
}

}  // namespace fugacity
