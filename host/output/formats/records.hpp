// Results as rows of named cells, from which text, JSON, CSV files and the tables of the page are all written.
#pragma once

#include <algorithm>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "host/analysis/ensembles/couplings_table.hpp"
#include "host/analysis/fitted_value.hpp"
#include "host/statistics/autocorrelation.hpp"

namespace fugacity {

struct Cell {
  std::string key;
  std::variant<int, double, Estimate, std::string, std::vector<std::string>> content;  ///< kUndefined for no number.
  std::optional<std::vector<std::string>> codes{};  ///< The diagnostics' codes, if the content is their text.

  /// The content as text for people, with "-" for an undefined number.
  [[nodiscard]] std::string text() const;
};
using Record = std::vector<Cell>;
using Records = std::vector<Record>;

/// A cell with the remark's text and its codes.
Cell cell_of(const Remark& remark, const std::string& key = "remark");

Record operator+(Record left, const Record& right);

/// The record's first cell with this key, or null.
const Cell* cell_named(const Record& record, const std::string& key);

/// The largest Estimate::shortfall in the record, or 0 if no chain is too short.
int largest_shortfall(const Record& record);

/// The records as CSV. The first names the columns, and an estimate takes two: KEY and KEY_error. If a chain is too
/// short, a last column `shortfall` has the largest_shortfall of each row.
std::string csv_of(std::span<const Record> all);

/// The couplings that plain clover actions lack, by the names of their settings, each undefined unless it is used.
/// `csw` is that of the quarks.
Record record_of(const FurtherCouplings& further, double csw);
/// Those cells of that record whose couplings are used.
Record used_couplings(const FurtherCouplings& further, double csw);
/// The lattice and couplings. CSV files leave out the further couplings that no row uses.
Record record_of(const Couplings& parameters);
/// The line of constant physics and T/T_pc.
Record record_of(const std::optional<TabulatedPoint>& tabulated);
Record record_of(const Autocorrelation& autocorrelation);
/// A row of a table of quantities.
Record record_of(const char* quantity, const FittedValue& value);

/// One record for each item, by its record_of.
template <class Item>
requires requires(const Item& item) { record_of(item); }
Records records_of(const std::vector<Item>& items) {
  Records records;
  for (const Item& item : items) records.push_back(record_of(item));
  return records;
}

/// One record for each item, by `row_of`.
template <class Item>
Records records_of(const std::vector<Item>& items, Record (*row_of)(const Item&)) {
  Records records(items.size());
  std::ranges::transform(items, records.begin(), row_of);
  return records;
}

}  // namespace fugacity
