// A small table whose header row names the columns, as people and spreadsheets save it.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "host/statistics/estimate.hpp"

namespace fugacity {

/// Cells are separated by commas, semicolons or tabs. Titles above the header, units below it, blank rows and lines
/// that start with # are passed over, and so is the letter case of the header. Every fault is an InputError that names
/// file and line.
class CsvTable {
 public:
  explicit CsvTable(std::filesystem::path file);

  [[nodiscard]] std::size_t rows() const { return rows_.size(); }
  /// Whether the column exists and this row's cell in it is not empty, a dash or NaN.
  [[nodiscard]] bool has(std::size_t row, std::string_view column) const;
  [[nodiscard]] const std::string& text(std::size_t row, std::string_view column) const;
  /// A finite number.
  [[nodiscard]] double number(std::size_t row, std::string_view column) const;
  [[nodiscard]] double positive_number(std::size_t row, std::string_view column) const;
  /// The error stands in the cell, as in 0.15014(33), or in the column COLUMN_err or COLUMN_error, or nowhere.
  [[nodiscard]] Estimate estimate(std::size_t row, std::string_view column) const;
  [[nodiscard]] Estimate positive_estimate(std::size_t row, std::string_view column) const;

  /// Throws InputError if the table lacks the column.
  void require(std::string_view column) const;
  /// Throws InputError for a column that is not among `known`, since it may be a misspelt one.
  void allow_only(const std::vector<std::string>& known) const;
  [[noreturn]] void refuse(std::size_t row, std::string_view fault) const;

 private:
  struct Row {
    int line = 0;
    std::vector<std::string> cells;
  };
  void check_header() const;
  [[nodiscard]] std::optional<std::size_t> position(std::string_view column) const;
  [[nodiscard]] Estimate cell_value(std::size_t row, std::string_view column) const;
  [[noreturn]] void refuse_line(int line, std::string_view fault) const;

  std::filesystem::path file_;
  Row header_;
  std::vector<Row> rows_;
  bool has_decimal_point_ = false;
  bool has_decimal_comma_ = false;  ///< One that cannot be grouping thousands.
};

}  // namespace fugacity
