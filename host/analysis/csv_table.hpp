// A small table of comma-separated values whose first row names the columns.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace fugacity {

/// Blank lines and lines that start with # are passed over. Every fault is an InputError that names file and line.
class CsvTable {
 public:
  explicit CsvTable(std::filesystem::path file);

  [[nodiscard]] std::size_t rows() const { return rows_.size(); }
  /// Whether the column exists and this row's cell in it is not empty.
  [[nodiscard]] bool has(std::size_t row, std::string_view column) const;
  [[nodiscard]] const std::string& text(std::size_t row, std::string_view column) const;
  /// A finite number.
  [[nodiscard]] double number(std::size_t row, std::string_view column) const;
  [[nodiscard]] double positive_number(std::size_t row, std::string_view column) const;

  /// Throws InputError for a column that is not among `known`, since it may be a misspelt one.
  void allow_only(const std::vector<std::string>& known) const;
  [[noreturn]] void refuse(std::size_t row, std::string_view fault) const;

 private:
  struct Row {
    int line = 0;
    std::vector<std::string> cells;
  };
  std::filesystem::path file_;
  std::vector<std::string> columns_;
  std::vector<Row> rows_;
};

}  // namespace fugacity
