#include "host/output/results_output.hpp"

#include <fmt/format.h>

#include "host/analysis/provenance/analysis_provenance.hpp"
#include "host/analysis/result_doubts.hpp"
#include "host/analysis/samples.hpp"
#include "host/output/provenance/provenance_output.hpp"
#include "host/output/scale_tables.hpp"
#include "host/output/summary.hpp"

namespace fugacity {

namespace {

/// Adds the key "doubts" to each estimate in `json` that `before` did not have.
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

/// The histories, jackknife samples and covariances of --samples. docs/programming.md gives the keys.
Json samples_json(const EnsembleResult& result) {
  const Samples samples = samples_of(result);
  std::vector<std::string> names;
  for (std::size_t i = 0; i < samples.covariance.size(); ++i) names.push_back(result.coefficients[i].coefficient.name);
  Json histories = Json::object();
  for (const History& history : result.histories) histories[history.name] = samples.histories.at(history.name);
  return {{"label", fmt::format("{}, run {:.8}", result.parameters.to_string(), std::ranges::min(result.chain_labels))},
          {"chain_labels", result.chain_labels},
          {"chain_lengths", result.chain_lengths},
          {"bin_lengths", result.bin_lengths},
          {"traces", result.traces},
          {"weights", result.reweighting.weights.values()},
          {"jackknife", samples.jackknife},
          {"histories", histories},
          {"covariance", {{"names", names}, {"matrix", samples.covariance}}}};
}

}  // namespace

JsonAndText analysis_output(const Analysis& analysis, Verbosity verbosity) {
  const Presentations shown(analysis);
  JsonAndText output{{{"ensembles", Json::array()}}, ""};
  for (const EnsembleResult& result : analysis.ensembles) {
    Json json = record_json(record_of(result.parameters) + record_of(result.tabulated));
    output.text += fmt::format("{}Ensemble {}\n", output.text.empty() ? "" : "\n", result.parameters.to_string());
    add_tables(shown.each[&result - analysis.ensembles.data()], json, output.text);
    add_diagnostics(json, "notes", result.notes);
    json["doubts"] = doubts_json(result.notes);
    if (result.is_supplement) json["supplement"] = true;
    if (verbosity.with_samples) json["samples"] = samples_json(result);
    if (!result.notes.empty()) output.text += '\n';
    for (const Diagnostic& note : result.notes.all())
      output.text += fmt::format("{}: {}.\n", note.label(true), note.text());
    output.json["ensembles"].push_back(json);
  }
  add_transitions(analysis, output.json, output.text);
  for (const Presentation& presentation : shown.joint) add_tables(presentation, output.json, output.text);
  std::string waiting;
  for (std::size_t i = 0; i < analysis.ensembles.size(); ++i) {
    if (!analysis.ensembles[i].targets.empty())
      waiting += fmt::format("Row {}:{}", i + 1, waiting_text(analysis.ensembles[i]));
  }
  if (!verbosity.is_full) output.text = waiting;
  if (verbosity.is_full || !waiting.empty()) output.text += '\n';
  output.text += Summary(analysis.ensembles, shown.each, shown.joint).text() + thermodynamics_text(analysis);
  add_provenance(output.json, provenance_of(analysis));
  return output;
}

void add_tables(const Presentation& presentation, Json& json, std::string& text) {
  for (const ResultTable& table : presentation.tables) {
    const Json before = table.doubts.empty() ? Json() : json;
    for (const JsonPlace& place : table.json) place(json, records_json(table.rows));
    if (!table.doubts.empty()) mark_estimates(json, table.doubts, before);
    const std::string own = table.text ? *table.text : records_text(table.title, table.rows);
    text += own.empty() || table.doubt_mark().empty() ? own : fmt::format("{}  {}\n", own, table.doubt_mark());
  }
}

void add_transitions(const Analysis& analysis, Json& json, std::string& text) {
  Presentation peaks;
  peaks.add_table("transitions", "Peaks of the Polyakov loop's susceptibility",
                  transition_rows(analysis.scale.transitions), {as_list("/transitions", true)});
  peaks.tables.back().doubts = doubt_codes(analysis.ensembles, Topic::gauge);
  add_tables(peaks, json, text);
}

}  // namespace fugacity
