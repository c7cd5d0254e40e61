// A table whose header names the columns, as people, programs and spreadsheets save it. docs/files.md has the rules.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "host/diagnostics/diagnostics.hpp"
#include "host/io/text/table_layout.hpp"
#include "host/statistics/estimate.hpp"

namespace fugacity {

/// A column is asked for by the program's name for it, and found under any of its spellings. Every fault is an
/// InputError that names file and line. What is only doubtful is a warning on standard error.
class CsvTable {
 public:
  explicit CsvTable(std::filesystem::path file);

  [[nodiscard]] std::size_t rows() const { return layout_.rows.size(); }
  [[nodiscard]] bool has_column(std::string_view column) const { return position(column).has_value(); }
  /// Whether the column exists and this row's cell in it is not empty, a dash or NaN.
  [[nodiscard]] bool has(std::size_t row, std::string_view column) const;
  [[nodiscard]] const std::string& text(std::size_t row, std::string_view column) const;
  /// The cell's value, which must be a finite number.
  [[nodiscard]] double number(std::size_t row, std::string_view column) const;
  [[nodiscard]] double positive_number(std::size_t row, std::string_view column) const;
  /// The cell's value with its error. The error stands in the cell, as in 0.15014(33), or in a column such as
  /// COLUMN_err, or nowhere.
  [[nodiscard]] Estimate estimate(std::size_t row, std::string_view column) const;
  /// An estimate whose value must be above 0. Warns of an error that exceeds the value.
  [[nodiscard]] Estimate positive_estimate(std::size_t row, std::string_view column) const;
  /// N_t from the column nt, or else from the column lattice.
  [[nodiscard]] std::optional<int> time_extent(std::size_t row) const;

  /// Throws InputError if the table lacks the column.
  void require(std::string_view column) const;
  /// Throws InputError for a cell of these columns, or of their errors, that is neither empty nor a number.
  void require_numbers(const std::vector<std::string>& columns) const;
  /// Throws InputError for a column that is not among `known`.
  void allow_only(const std::vector<std::string>& known) const;
  /// Makes sure that the columns which the caller passes over hide nothing: it reads the `exact` ones, and the
  /// `measured` ones with their errors. Throws InputError for a misspelling of one that is absent.
  void review_columns(const std::vector<std::string>& exact, const std::vector<std::string>& measured) const;
  [[noreturn]] void refuse(std::size_t row, std::string_view fault) const;

  /// Warns of the first value in the column that lies outside the range. `hint` names the likely slip.
  void question_range(std::string_view column, double least, double most, std::string_view hint) const;
  /// K may reach 1/2 if the table has a column of the anisotropy, or says nothing of an action that
  /// `may_be_anisotropic`.
  void question_kappa(std::string_view column, bool may_be_anisotropic = false) const;
  void question_lattice_mass(std::string_view column) const;
  /// Warns of a doubt about a row, unless an earlier row has raised the same one.
  void question(std::size_t row, const std::string& doubt) const;
  /// Warns that these rows are not used, because they have no `what`.
  void leave_out(const std::vector<std::size_t>& rows, std::string_view what) const;
  [[nodiscard]] const Diagnostics& warnings() const { return warnings_; }
  /// Keeps the warnings off standard error.
  void silence() { is_silent_ = true; }

 private:
  struct Column {
    std::string plain_name;
    std::optional<std::size_t> error_of{};
    bool is_systematic = false;
    std::vector<std::size_t> errors{};
  };
  /// The name in lower case, with _ for each blank and hyphen.
  static std::string column_key(std::string_view name);
  void attach_error_column(std::size_t index);
  [[nodiscard]] std::optional<std::size_t> position(std::string_view column) const;
  [[nodiscard]] std::optional<std::size_t> search(std::string_view column) const;
  [[nodiscard]] std::size_t required_position(std::string_view column) const;
  [[nodiscard]] const std::string& name(std::size_t index) const { return layout_.header.cells[index]; }
  [[nodiscard]] bool is_filled(std::size_t row, std::size_t index) const;
  [[nodiscard]] std::optional<Estimate> parsed(std::size_t row, std::size_t index) const;
  [[nodiscard]] Estimate cell_value(std::size_t row, std::size_t index) const;
  void review_used_column(std::size_t index, const std::string& wanted) const;
  void warn(const Remark& remark, const std::string& lines = "") const;
  [[noreturn]] void refuse_header(std::string_view fault) const;

  std::filesystem::path file_;
  TableLayout layout_;
  std::vector<Column> columns_;
  bool has_decimal_commas_ = false;
  bool is_silent_ = false;
  mutable std::map<std::string, std::optional<std::size_t>, std::less<>> positions_;
  mutable std::set<std::string> doubts_;
  mutable Diagnostics warnings_;
};

}  // namespace fugacity
