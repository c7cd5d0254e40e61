// `fugacity measure`: the traces D_n, the correlators and the gauge observables of gauge files.
#include <fmt/format.h>

#include <memory>

#include "apps/options.hpp"
#include "apps/record_output.hpp"
#include "apps/run_plan.hpp"
#include "apps/survey_output.hpp"
#include "host/campaign/measuring.hpp"
#include "host/io/hdf5/measurement_file.hpp"
#include "host/model/gauge_actions.hpp"
#include "host/noise/replicas.hpp"
#include "host/parallel/progress.hpp"
#include "host/parallel/ranks.hpp"

namespace fugacity::apps {
namespace {

void add_lines(Json& json, std::string& text, const LineCorrelators& lines) {
  const auto pair = [](std::complex<double> z) { return Json{z.real(), z.imag()}; };
  for (std::size_t i = 0; i < lines.r2.size(); ++i) {
    const std::string r2 = std::to_string(lines.r2[i]);
    for (int channel = 0; channel < kChannels; ++channel) {
      json[std::string(kChannelNames[channel])][r2] = pair(lines.channels[channel][i]);
    }
    json["average"][r2] = pair(lines.average(i));
  }
  json["gauge_fixing"] = {{"divergence", lines.divergence}, {"sweeps", lines.sweeps}};
  text += fmt::format("  Polyakov-line correlators at {} distances; divergence {:.1e} after {} sweeps\n",
                      lines.r2.size(), lines.divergence, lines.sweeps);
}

void add_mesons(Json& json, std::string& text, const MesonCorrelators& mesons) {
  const char* const axis = mesons.axis == kTime ? "t" : "z";
  json["mesons"] = {{"axis", axis},
                    {"sources", mesons.sources},
                    {"pseudoscalar", mesons.pseudoscalar},
                    {"vector", mesons.vector},
                    {"axial", mesons.axial}};
  text += fmt::format("  Meson correlators along {} from {} source(s)\n", axis, mesons.sources);
}

void add_configuration(Output& output, const FieldTask& task) {
  const Measurement measurement = read_measurement(task.result_file);
  const GaugeObservables& gauge = measurement.gauge;
  Json tiers = Json::array();
  std::int64_t solves = 0;
  double seconds = 0;
  for (const Tier& tier : measurement.tiers) {
    tiers.push_back({{"dilution", tier.dilution}, {"terms", tier.terms}, {"replicas", tier.replicas.size()}});
    solves += tier.solves;
    seconds += tier.seconds;
  }
  output.text +=
      fmt::format("{}: plaquette {:.6f}, Polyakov loop {:.5f}{:+.5f}i, {} solves\n", task.measurement.field_file,
                  gauge.plaquette, gauge.polyakov.real(), gauge.polyakov.imag(), solves);
  Json values = Json::array();
  Json errors = Json::array();
  for (const Estimate& trace : mean_traces(measurement.tiers)) {
    values.push_back(trace.value);
    errors.push_back(estimate_json(trace)["error"]);
    const std::string text = trace.error == 0.0 ? fmt::format("{:.10g}", trace.value) : estimate_text(trace);
    output.text += fmt::format("  {}D_{} = {}\n", values.size() % 2 == 1 ? "Im " : "   ", values.size(), text);
  }
  output.json["configurations"].push_back({{"file", task.measurement.field_file},
                                           {"result", task.result_file.string()},
                                           {"D", values},
                                           {"D_error", errors},
                                           {"solves", solves},
                                           {"seconds", seconds},
                                           {"tiers", tiers},
                                           {"plaquette", gauge.plaquette},
                                           {"rectangle", gauge.rectangle},
                                           {"polyakov", {gauge.polyakov.real(), gauge.polyakov.imag()}}});
  Json& json = output.json["configurations"].back();
  if (measurement.lines) add_lines(json, output.text, *measurement.lines);
  if (measurement.mesons) add_mesons(json, output.text, *measurement.mesons);
}

struct MeasureRequest {
  std::vector<std::filesystem::path> inputs;
  CampaignOptions options;
  SurveyOptions survey;
  bool dry_run = false;
};

Output measure_files(const MeasureRequest& request) {
  const CampaignOptions& options = request.options;
  if (options.output.empty() && !request.dry_run) throw InputError("--output is required; see --help");
  if (request.survey.chain == "") throw InputError("--chain needs a name");
  const Settings settings = with_assignments({}, options.flags);
  question_kappa(settings);
  SurveyOptions choices = request.survey;
  if (options.flags.contains("gauge-action")) choices.c1 = rectangle_coefficient(settings.gauge_action);
  const Shard shard = Shard::parse(options.shard);
  const Team team = options.begin();
  choices.readers = std::max(1, find_cpus(options.devices.threads).front().threads / ranks::node_count());
  // Beside a CPU's solves, reading a file again costs nothing.
  choices.keeps_fields = !request.dry_run && team.local_workers().front().device.backend == Backend::cuda;
  const FileSurvey survey = survey_files(request.inputs, settings, options.output, shard, choices);
  for (const FieldTask& task : survey.tasks) check_measuring(task.plan, team);

  Output output = survey_output(survey);
  if (shard.count > 1) output.text += "All shards must see the same files\n";
  if (request.dry_run) {
    const Output plan = measure_plan(survey.tasks, team);
    output.json.update(plan.json);
    output.text += plan.text;
    return output;
  }
  output.text.pop_back();
  if (ranks::rank() == 0) notify(output.text);
  output.text.clear();
  apply_survey(survey);
  const bool finished = measure(survey.tasks, team);

  output.json["configurations"] = Json::array();
  for (const FieldTask& task : survey.tasks) {
    if (exists(task.result_file)) add_configuration(output, task);
  }
  note_completion(output, finished);
  return output;
}

}  // namespace

Job define_measure(CLI::App& command) {
  const auto request = std::make_shared<MeasureRequest>();
  command.add_option("FILE", request->inputs, "Gauge files, or directories that are searched for them")->required();
  request->options.add_to(command, Scope::measure);
  command.get_option("--output")->required(false);
  add_parameters(command, {"gauge-action"}, request->options.flags);
  command.get_option("--gauge-action")
      ->description(
          "Of outside fields: iwasaki, wilson, symanzik or dbw2 (default: not recorded, and taken as iwasaki)");
  command
      .add_option("--chain", request->survey.chain,
                  "Put these outside fields into one chain of this name; auto goes back to directories and names")
      ->type_name("NAME");
  command.add_flag("--ignore-header-numbers", request->survey.ignores_header_numbers,
                   "Order outside fields by the numbers in their names alone");
  command.add_flag("--one-ensemble", request->survey.is_one_ensemble,
                   "Average these outside fields even if their plaquettes or stated couplings differ");
  command.add_flag("--dry-run", request->dry_run,
                   "Print what was found and the plan with its time, memory and disk, and write nothing");
  return [request] { return measure_files(*request); };
}

}  // namespace fugacity::apps
