#include "host/output/presentation.hpp"

#include <fmt/ranges.h>

namespace fugacity {

std::string ResultTable::doubt_mark() const {
  return doubts.empty() || rows.empty() ? "" : fmt::format("Doubtful: {}", fmt::join(doubts, ", "));
}

JsonPlace as_list(const std::string& pointer, bool even_if_empty) {
  return [place = Json::json_pointer(pointer), even_if_empty](Json& ensemble, const Json& rows) {
    if (even_if_empty || !rows.empty()) ensemble[place] = rows;
  };
}

JsonPlace as_object(const std::string& pointer) {
  return [place = Json::json_pointer(pointer)](Json& ensemble, const Json& rows) {
    for (const Json& row : rows) ensemble[place].update(row);
  };
}

JsonPlace as_named_rows(const std::string& pointer) {
  return [place = Json::json_pointer(pointer)](Json& ensemble, const Json& rows) {
    for (const Json& row : rows) (ensemble[place][row.front().get<std::string>()] = row).erase(row.begin().key());
  };
}

JsonPlace as_named_values(const std::string& pointer) {
  return [place = Json::json_pointer(pointer)](Json& ensemble, const Json& rows) {
    for (const Json& row : rows) ensemble[place][row.front().get<std::string>()] = row.at("value");
  };
}

void Presentation::add_table(const std::string& name, const std::string& heading, const Records& rows,
                             const std::vector<JsonPlace>& json, PagePart page) {
  tables.push_back({name, heading, rows, json, page});
}

void Presentation::add_data(const std::string& name, const Records& rows, const JsonPlace& json,
                            const std::string& text) {
  tables.push_back({name, "", rows, {json}, PagePart::none, text});
}

void Presentation::summarize(const std::string& key, const FittedValue& value) {
  if (!value.exists()) return;
  summary.push_back({key, value.total()});
  // The summary's column `short` already says that a chain is too short.
  if (!value.remark.empty() && !value.remark.is_only(Code::short_chain)) doubts[key] = value.remark;
}

}  // namespace fugacity
