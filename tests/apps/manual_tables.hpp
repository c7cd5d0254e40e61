// Reading the tables of the manual, to hold them against the program's output.
#pragma once

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <sstream>

#include "host/io/text/number_text.hpp"
#include "host/io/text/text_file.hpp"

namespace fugacity {

using Row = std::vector<std::string>;

/// The rows of a page's tables that have a column of this title.
inline std::vector<Row> rows_of(const std::string& page, const std::string& title) {
  std::vector<Row> rows;
  Row header;
  for (const std::string& line : read_lines(FUGACITY_DATA_DIR "/../docs/" + page)) {
    if (!line.starts_with('|')) {
      header.clear();
      continue;
    }
    std::istringstream stream(line.substr(1));
    Row row;
    for (std::string cell; std::getline(stream, cell, '|');) row.emplace_back(trimmed(cell));
    if (header.empty()) {
      header = row;
    } else if (row[0] != "---" && std::ranges::count(header, title) > 0) {
      rows.push_back(row);
    }
  }
  return rows;
}

inline nlohmann::json entry_with(const nlohmann::json& list, const char* key, const nlohmann::json& value) {
  for (const auto& entry : list) {
    if (entry.at(key) == value) return entry;
  }
  throw std::out_of_range(fmt::format("nothing has {} = {}", key, value.dump()));
}

/// The manual prints two digits of an error.
inline void expect_printed(const std::string& cell, const nlohmann::json& estimate, double factor = 1) {
  const Estimate printed = parse_estimate(cell).value();
  const double error = factor * estimate.at("error").get<double>();
  EXPECT_NEAR(printed.value, factor * estimate.at("value").get<double>(), 0.06 * error) << cell;
  EXPECT_NEAR(printed.error.value(), error, 0.06 * error) << cell;
}

/// The cell is a pull with one decimal, which a mark may follow.
inline void expect_pull(const std::string& cell, const nlohmann::json& pull) {
  EXPECT_NEAR(std::stod(cell), pull.get<double>(), 0.051) << cell;
}

}  // namespace fugacity
