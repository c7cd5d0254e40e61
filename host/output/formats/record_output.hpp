// Rows of results as JSON and as text.
#pragma once

#include <nlohmann/json.hpp>
#include <string>

#include "host/output/formats/records.hpp"

namespace fugacity {

using Json = nlohmann::ordered_json;

/// One result, for programs and for people.
struct JsonAndText {
  Json json = Json::object();
  std::string text;
};

/// {"value": v, "error": e}, where e is null if it is unknown, and "shortfall" unless that is 0.
Json estimate_json(const Estimate& estimate);
/// An object with the cells' keys. An undefined estimate is null, and a cell's codes stand under KEY_codes.
Json record_json(const Record& record);
Json records_json(const Records& records);

/// A titled table whose columns are as wide as their contents, under the first record's keys. Empty without a record.
/// A row from a short chain has one mark, at its end.
std::string records_text(const std::string& title, const Records& records);

/// Puts the texts of the diagnostics under `key`, and all their data under "diagnostics".
void add_diagnostics(Json& json, const char* key, const Diagnostics& diagnostics);

Json diagnostics_json(const Diagnostics& diagnostics);

/// A job's whole result: its JSON, to whose "diagnostics" all that `warn` has told is added.
Json with_given_warnings(Json json);

/// An object that maps the code of each doubt among the diagnostics to its text.
Json doubts_json(const Diagnostics& diagnostics);

}  // namespace fugacity
