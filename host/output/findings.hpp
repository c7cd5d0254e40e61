// Says each diagnostic once, with the rows of a table that it concerns.
#pragma once

#include "host/diagnostics/diagnostics.hpp"

namespace fugacity {

struct Finding {
  std::vector<Diagnostic> alike;
  std::set<int> rows;

  /// Where the rows differ in a number, it has their range.
  [[nodiscard]] std::string text() const { return merged_text(alike); }
  /// Such as "1-4, 7".
  [[nodiscard]] std::string row_ranges() const;
  /// Such as "row 3: " or "rows 1-4, 7: ", and the text.
  [[nodiscard]] std::string with_rows() const {
    return (rows.size() > 1 ? "rows " : "row ") + row_ranges() + ": " + text();
  }
};

/// In the order of their first appearance.
struct Findings : std::vector<Finding> {
  void add(int row, const Diagnostics& diagnostics);

  /// One paragraph of warning for each, for a terminal.
  [[nodiscard]] std::string text() const;
};

}  // namespace fugacity
