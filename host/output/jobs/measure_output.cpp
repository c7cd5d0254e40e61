// What `measure` has found and measured, as JSON and as text.
#include <fmt/ranges.h>

#include "host/campaign/provenance/job_provenance.hpp"
#include "host/io/text/field_name.hpp"
#include "host/model/gauge_action_value.hpp"
#include "host/output/jobs/job_output.hpp"
#include "host/output/provenance/provenance_output.hpp"
#include "host/support/terminal.hpp"

namespace fugacity {

namespace {

/// The first few items, and the number of the others.
std::string abridged(std::span<const std::string> items, std::size_t most, std::string_view separator) {
  if (items.size() <= most + 1) return fmt::format("{}", fmt::join(items, separator));
  return fmt::format("{}{}and {} more", fmt::join(items.first(most), separator), separator, items.size() - most);
}

std::string add_chain(Json& chains, const FieldChain& chain) {
  const std::string_view source = name_of(chain.numbering);
  std::vector<std::int64_t> numbers;
  Json files = Json::array();
  for (const ChainEntry& entry : chain.entries) {
    numbers.push_back(entry.number);
    files.push_back(entry.file);
  }
  chains.push_back({{"name", chain.name}, {"numbers_from", source}, {"numbers", numbers}, {"files", files}});
  std::string start = fmt::format("{}: {} configuration(s)",
                                  chain.is_own() ? chain.entries.front().file + " ..." : chain.name, numbers.size());
  if (numbers.size() == 1) return start;
  if (chain.numbering == Numbering::none) return start + " without numbers, in the natural order of their names";
  return fmt::format("{}, {} to {} in steps of {}, by the {}", start, numbers.front(), numbers.back(),
                     usual_step(numbers), chain.is_own() ? "headers" : source);
}

/// Adds the couplings that plain clover actions lack, and what the loops give for the gauge action.
void add_action(JsonAndText& output, const Measurement& measurement) {
  const Couplings couplings = measurement.couplings();
  const GaugeObservables& gauge = measurement.gauge;
  output.json.update(record_json(used_couplings(couplings.further(), measurement.quark.csw)));
  std::vector<std::string> parts;
  if (couplings.is_anisotropic()) {
    if (!gauge.in_time) return;
    output.json.update({{"plaquette_space", spatial_plaquette(gauge)}, {"plaquette_time", temporal_plaquette(gauge)}});
    parts.push_back(fmt::format("plaquette {:.6f} in space and {:.6f} in time", spatial_plaquette(gauge),
                                temporal_plaquette(gauge)));
  }
  if (measurement.beta) {
    const double action = gauge_action_value(couplings.gauge_action(), gauge, measurement.extents);
    output.json.update({{"c1", couplings.c1}, {"S_g", action}});
    if (!parts.empty() || couplings.tadpole != 1 || !holds_observables(measurement))
      parts.push_back(fmt::format("S_g = {:.10g} with c1 = {:.6g}", action, couplings.c1));
  }
  if (!parts.empty()) output.text += fmt::format("  {}\n", fmt::join(parts, ", "));
}

void add_configuration(JsonAndText& output, const std::filesystem::path& file, const Measurement& measurement) {
  const GaugeObservables& gauge = measurement.gauge;
  JsonAndText own{{{"file", measurement.field_file},
                   {"result", file.empty() ? Json() : Json(file.string())},
                   {"imaginary_mu", measurement.quark.imaginary_mu},
                   {"kappa_strange", measurement.quark.kappa_strange},
                   {"quenched_strange", measurement.quark.is_strange_quenched},
                   {"plaquette", gauge.plaquette},
                   {"rectangle", gauge.rectangle},
                   {"polyakov", {gauge.polyakov.real(), gauge.polyakov.imag()}}},
                  ""};
  add_action(own, measurement);
  present(measurement, own);
  const Diagnostics doubts = doubts_about(measurement);
  own.json.update({{"doubts", doubts_json(doubts)}, {"diagnostics", diagnostics_json(doubts)}});
  for (const Diagnostic& doubt : doubts.all()) {
    if (doubt.severity() != Severity::note) own.text += fmt::format("  Doubtful: {}\n", doubt.text());
  }
  const std::int64_t solves = own.json.value("solves", std::int64_t{0});
  output.text += fmt::format("{}: plaquette {:.6f}, Polyakov loop {:.5f}{:+.5f}i{}\n{}", measurement.field_file,
                             gauge.plaquette, gauge.polyakov.real(), gauge.polyakov.imag(),
                             solves > 0 ? fmt::format(", {} solves", solves) : "", own.text);
  output.json["configurations"].push_back(own.json);
}

void add_plans(JsonAndText& output, std::span<const FieldTask> tasks) {
  std::map<std::string, int> plans;
  int unfinished = 0;
  for (const FieldTask& task : tasks) {
    if (task.is_finished()) continue;
    const QuarkAction& quark = task.measurement.quark;
    ++unfinished;
    ++plans[fmt::format("on {} with K = {} and c_SW = {:.6g}{}: {}", task.plan.extents.to_string(), quark.kappa,
                        quark.csw, quark_phrase(quark), task.describe())];
  }
  output.json["to_measure"] = unfinished;
  output.text += fmt::format("\n{} of {} configuration(s) remain to be measured\n", unfinished, tasks.size());
  for (const auto& [plan, count] : plans) output.text += fmt::format("  {} {}\n", count, plan);
}

}  // namespace

JsonAndText output_of(const FileSurvey& survey) {
  Json chains = Json::array();
  std::vector<std::string> lines;
  for (const FieldChain& chain : survey.chains) lines.push_back(add_chain(chains, chain));
  const std::vector<std::string> passed_over(survey.passed_over.begin(), survey.passed_over.end());

  std::string text = fmt::format("Found {} configuration(s) in {} gauge file(s), in {} chain(s):\n  {}\n",
                                 survey.configurations, survey.files, lines.size(), abridged(lines, 8, "\n  "));
  if (survey.repeats > 0)
    text += fmt::format("{} repeat the field before, and count again as rejected trajectories\n", survey.repeats);
  if (!passed_over.empty())
    text += fmt::format("Passed over {} other file(s): {}\n", passed_over.size(), abridged(passed_over, 3, ", "));
  std::vector<std::string> notes;
  for (const Diagnostic& note : survey.notes.all()) notes.push_back(note.label() + ": " + note.text());
  if (!notes.empty()) text += abridged(notes, 8, "\n") + '\n';
  return {{{"found",
            {{"files", survey.files},
             {"configurations", survey.configurations},
             {"repeats", survey.repeats},
             {"chains", chains},
             {"passed_over", passed_over},
             {"warnings", std::vector<std::string>(survey.notes)},
             {"diagnostics", diagnostics_json(survey.notes)}}}},
          text};
}

JsonAndText measure_output(const MeasureRequest& request, const Settings& settings, const Job& job) {
  const Measured measured = measure(request, settings, job);
  JsonAndText output = output_of(measured.survey);
  add_provenance(output.json, provenance_of(request, measured));
  if (measured.forecast) {
    add_plans(output, measured.survey.tasks);
    const JsonAndText forecast = output_of(*measured.forecast);
    output.json.update(forecast.json);
    output.text += forecast.text;
    return output;
  }
  // The user has seen what was found before the work began.
  output.text.clear();
  output.json["configurations"] = Json::array();
  for (const auto& [file, measurement] : measured.configurations) add_configuration(output, file, measurement);
  note_completion(output, measured.is_finished);
  return output;
}

void announce_survey(const FileSurvey& survey) {
  const std::string text = output_of(survey).text;
  notify(text.substr(0, text.size() - 1));
}

}  // namespace fugacity
