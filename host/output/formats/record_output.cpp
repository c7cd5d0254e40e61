#include "host/output/formats/record_output.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace fugacity {

Json estimate_json(const Estimate& estimate) {
  Json json{{"value", estimate.value}, {"error", estimate.error ? Json(*estimate.error) : Json()}};
  if (estimate.shortfall > 0) json["shortfall"] = estimate.shortfall;
  return json;
}

Json record_json(const Record& record) {
  Json json = Json::object();
  for (const Cell& cell : record) {
    json[cell.key] = std::visit(
        []<class Content>(const Content& content) {
          if constexpr (std::is_same_v<Content, Estimate>) {
            return std::isfinite(content.value) ? estimate_json(content) : Json();
          } else {
            return Json(content);
          }
        },
        cell.content);
    if (cell.codes) json[cell.key + "_codes"] = *cell.codes;
  }
  return json;
}

Json records_json(const Records& records) {
  Json rows = Json::array();
  for (const Record& record : records) rows.push_back(record_json(record));
  return rows;
}

std::string records_text(const std::string& title, const Records& records) {
  if (records.empty()) return "";
  std::vector<std::string> lines(records.size() + 1, " ");
  for (std::size_t column = 0; column < records.front().size(); ++column) {
    std::vector<std::string> cells{records.front()[column].key};
    for (const Record& record : records) {
      Cell cell = record[column];
      // The row has one mark of a short chain, at its end.
      if (auto* const estimate = std::get_if<Estimate>(&cell.content)) estimate->shortfall = 0;
      cells.push_back(cell.text());
    }
    const std::size_t width = std::ranges::max(cells, {}, &std::string::size).size();
    for (std::size_t row = 0; row < lines.size(); ++row) lines[row] += fmt::format(" {:<{}} ", cells[row], width);
  }
  for (std::size_t row = 0; row < records.size(); ++row)
    lines[row + 1] += " " + shortfall_mark(largest_shortfall(records[row]));
  std::string text = '\n' + title + '\n';
  for (const std::string& line : lines) text += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
  return text;
}

Json diagnostics_json(const Diagnostics& diagnostics) {
  Json all = Json::array();
  for (const Diagnostic& diagnostic : diagnostics.all()) {
    Json arguments = Json::object();
    const std::array names = entry_of(diagnostic.code).arguments();
    for (const Diagnostic::Argument& argument : diagnostic.arguments)
      arguments[std::string(names.at(arguments.size()))] =
          std::visit([](const auto& value) { return Json(value); }, argument);
    std::vector<std::string_view> taints;
    for (const Topic topic : diagnostic.taints) taints.push_back(name_of(topic));
    if (taints.empty()) taints = {"all"};
    all.push_back({{"code", name_of(diagnostic.code)},
                   {"severity", name_of(diagnostic.severity())},
                   {"arguments", arguments},
                   {"place", diagnostic.place},
                   {"taints", taints},
                   {"text", diagnostic.text()}});
  }
  return all;
}

void add_diagnostics(Json& json, const char* key, const Diagnostics& diagnostics) {
  json[key] = std::vector<std::string>(diagnostics);
  json["diagnostics"] = diagnostics_json(diagnostics);
}

Json with_given_warnings(Json json) {
  Json& all = json.emplace("diagnostics", Json::array()).first.value();
  for (const Json& told : diagnostics_json(given_warnings())) {
    if (std::find(all.begin(), all.end(), told) == all.end()) all.push_back(told);
  }
  return json;
}

Json doubts_json(const Diagnostics& diagnostics) {
  Json json = Json::object();
  for (const Diagnostic& diagnostic : diagnostics.all()) {
    if (diagnostic.severity() == Severity::doubt) json.emplace(name_of(diagnostic.code), diagnostic.text());
  }
  return json;
}

}  // namespace fugacity
