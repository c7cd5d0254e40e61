#include "host/output/formats/json.hpp"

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
  }
  return json;
}

Json records_json(const Records& records) {
  Json rows = Json::array();
  for (const Record& record : records) rows.push_back(record_json(record));
  return rows;
}

}  // namespace fugacity
