// Says each diagnostic once, with the rows of a table that it concerns.
#pragma once

#include "host/diagnostics/diagnostics.hpp"

namespace fugacity {

/// Diagnostics that differ at most in numbers and names, and the rows of a table, from 1, that have one of them.
struct Finding {
  std::vector<Diagnostic> alike;
  std::set<int> rows;

  /// One sentence for all the diagnostics, with the range of each number in which they differ.
  [[nodiscard]] std::string text() const { return merged_text(alike); }
  /// The rows, such as "1-4, 7".
  [[nodiscard]] std::string row_ranges() const;
  /// The text, after "row 3: " or "rows 1-4, 7: ".
  [[nodiscard]] std::string with_rows() const {
    return (rows.size() > 1 ? "rows " : "row ") + row_ranges() + ": " + text();
  }
};

/// The findings of a table, in the order of their first appearance.
struct Findings : std::vector<Finding> {
  void add(int row, const Diagnostics& diagnostics);

  /// One wrapped paragraph for each finding, for a terminal.
  [[nodiscard]] std::string text() const;
};

}  // namespace fugacity
