#include "host/output/results_output.hpp"

#include <fmt/format.h>

#include "host/analysis/result_doubts.hpp"
#include "host/output/presentation.hpp"
#include "host/output/scale_records.hpp"
#include "host/output/summary.hpp"

namespace fugacity {

namespace {

/// Marks those that `before` did not have.
void mark_estimates(Json& json, const std::set<std::string>& doubts, const Json& before = {}) {
  static const Json absent;
  if (json == before || !json.is_structured()) return;
  if (json.contains("value") && json.contains("error")) {
    json["doubts"] = doubts;
  } else if (json.is_object()) {
    for (const auto& [key, inner] : json.items())
      mark_estimates(inner, doubts, before.contains(key) ? before[key] : absent);
  } else {
    for (std::size_t i = 0; i < json.size(); ++i)
      mark_estimates(json[i], doubts, before.is_array() && i < before.size() ? before[i] : absent);
  }
}

}  // namespace

void add_tables(const Presentation& presentation, Json& json, std::string& text) {
  for (const ResultTable& table : presentation.tables) {
    const Json before = table.doubts.empty() ? Json() : json;
    for (const JsonPlace& place : table.json) place(json, records_json(table.rows));
    if (!table.doubts.empty()) mark_estimates(json, table.doubts, before);
    const std::string own = table.text ? *table.text : records_text(table.title, table.rows);
    text += own.empty() || table.doubt_mark().empty() ? own : fmt::format("{}  {}\n", own, table.doubt_mark());
  }
}

void add_transitions(std::span<const EnsembleResult> results, Json& json, std::string& text) {
  Presentation peaks;
  peaks.tables.push_back({"transitions",
                          "Peaks of the Polyakov loop's susceptibility",
                          transition_rows(find_transitions(results)),
                          {as_list("/transitions", true)}});
  peaks.tables.back().doubts = doubt_codes(results, nullptr);
  add_tables(peaks, json, text);
}

namespace {

JsonAndText all_tables(std::span<const EnsembleResult> results, std::span<const Presentation> presentations,
                       std::span<const Presentation> joint) {
  JsonAndText output{{{"ensembles", Json::array()}}, ""};
  for (const EnsembleResult& result : results) {
    Json json = record_json(record_of(result.parameters) + record_of(result.tabulated));
    output.text += fmt::format("{}Ensemble {}\n", output.text.empty() ? "" : "\n", result.parameters.to_string());
    add_tables(presentations[&result - results.data()], json, output.text);
    json["notes"] = result.notes;
    json["doubts"] = Json::object();
    for (const ResultDoubt& doubt : result.doubts) json["doubts"][doubt.code] = doubt.text;
    if (result.is_supplement) json["supplement"] = true;
    if (!result.notes.empty()) output.text += '\n';
    for (const std::string& note : result.notes) output.text += fmt::format("Note: {}.\n", note);
    output.json["ensembles"].push_back(json);
  }
  add_transitions(results, output.json, output.text);
  for (const Presentation& presentation : joint) add_tables(presentation, output.json, output.text);
  return output;
}

}  // namespace

JsonAndText results_output(std::span<const EnsembleResult> results) {
  return all_tables(results, present_each(results), present_jointly(results));
}

JsonAndText summarized_output(std::span<const EnsembleResult> results, bool in_full) {
  const std::vector<Presentation> presentations = present_each(results);
  const std::vector<Presentation> joint = present_jointly(results);
  JsonAndText output = all_tables(results, presentations, joint);
  output.text = (in_full ? output.text + '\n' : "") + Summary(results, presentations, joint).text();
  return output;
}

}  // namespace fugacity
