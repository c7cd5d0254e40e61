#include "host/output/results_output.hpp"

#include <fmt/format.h>

#include "host/output/presentation.hpp"
#include "host/output/scale_records.hpp"

namespace fugacity {

void add_tables(const Presentation& presentation, Json& json, std::string& text) {
  for (const ResultTable& table : presentation.tables) {
    for (const JsonPlace& place : table.json) place(json, records_json(table.rows));
    text += table.text ? *table.text : records_text(table.title, table.rows);
  }
}

JsonAndText results_output(std::span<const EnsembleResult> results) {
  JsonAndText output{{{"ensembles", Json::array()}}, ""};
  for (const EnsembleResult& result : results) {
    Json json = record_json(record_of(result.parameters) + record_of(result.tabulated));
    output.text += fmt::format("{}Ensemble {}\n", output.text.empty() ? "" : "\n", result.parameters.to_string());
    add_tables(present(result), json, output.text);
    json["notes"] = result.notes;
    if (!result.notes.empty()) output.text += '\n';
    for (const std::string& note : result.notes) output.text += fmt::format("Note: {}.\n", note);
    output.json["ensembles"].push_back(json);
  }
  const Records transitions = transition_rows(find_transitions(results));
  output.json["transitions"] = records_json(transitions);
  output.text += records_text("Peaks of the Polyakov loop's susceptibility", transitions);
  for (const Presentation& joint : present_jointly(results)) add_tables(joint, output.json, output.text);
  return output;
}

}  // namespace fugacity
