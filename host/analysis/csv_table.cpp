#include "host/analysis/csv_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <sstream>

#include "host/io/input_file.hpp"

namespace fugacity {
namespace {

/// Commas between double quotes belong to the cell. The quotes and surrounding blanks do not.
std::vector<std::string> split_cells(std::string_view line) {
  std::vector<std::string> cells(1);
  bool quoted = false;
  for (const char c : line) {
    if (c == '"') {
      quoted = !quoted;
    } else if (c == ',' && !quoted) {
      cells.emplace_back();
    } else {
      cells.back() += c;
    }
  }
  for (std::string& cell : cells) {
    cell.erase(cell.find_last_not_of(" \t\r") + 1);
    cell.erase(0, cell.find_first_not_of(" \t"));
  }
  return cells;
}

}  // namespace

CsvTable::CsvTable(std::filesystem::path file) : file_(std::move(file)) {
  constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
  std::string content = with_input_file(file_, [](InputFile& input) { return input.first_bytes(input.size()); });
  if (content.starts_with(kByteOrderMark)) content.erase(0, kByteOrderMark.size());
  std::istringstream lines(content);
  int line_number = 0;
  for (std::string line; std::getline(lines, line);) {
    ++line_number;
    if (line.starts_with('#') || line.find_first_not_of(" \t\r") == std::string::npos) continue;
    if (columns_.empty()) {
      columns_ = split_cells(line);
      continue;
    }
    const std::size_t cells = rows_.emplace_back(Row{line_number, split_cells(line)}).cells.size();
    if (cells != columns_.size()) refuse(rows() - 1, fmt::format("{} cells for {} columns", cells, columns_.size()));
  }
  if (rows_.empty()) throw InputError(fmt::format("{}: the table needs a header and a row", file_.string()));
}

bool CsvTable::has(std::size_t row, std::string_view column) const {
  return std::ranges::find(columns_, column) != columns_.end() && !text(row, column).empty();
}

const std::string& CsvTable::text(std::size_t row, std::string_view column) const {
  const auto found = std::ranges::find(columns_, column);
  if (found == columns_.end()) throw InputError(fmt::format("{}: there is no column '{}'", file_.string(), column));
  return rows_[row].cells[found - columns_.begin()];
}

double CsvTable::number(std::size_t row, std::string_view column) const {
  const std::string& cell = text(row, column);
  double value = 0;
  const auto [end, error] = std::from_chars(cell.data(), cell.data() + cell.size(), value);
  if (error != std::errc{} || end != cell.data() + cell.size() || !std::isfinite(value)) {
    refuse(row, fmt::format("{} must be a number, not '{}'", column, cell));
  }
  return value;
}

double CsvTable::positive_number(std::size_t row, std::string_view column) const {
  const double value = number(row, column);
  if (value <= 0) refuse(row, fmt::format("{} must be above 0, not {}", column, value));
  return value;
}

void CsvTable::allow_only(const std::vector<std::string>& known) const {
  for (const std::string& column : columns_) {
    if (std::ranges::find(known, column) != known.end()) continue;
    throw InputError(
        fmt::format("{}: the column '{}' is not one of {}", file_.string(), column, fmt::join(known, ", ")));
  }
}

void CsvTable::refuse(std::size_t row, std::string_view fault) const {
  throw InputError(fmt::format("{}, line {}: {}", file_.string(), rows_[row].line, fault));
}

}  // namespace fugacity
