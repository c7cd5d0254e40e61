// `fugacity measure`: the observables of gauge files.
#include <fmt/format.h>

#include <memory>

#include "apps/options.hpp"
#include "apps/run_plan.hpp"
#include "apps/survey_output.hpp"
#include "host/campaign/measuring.hpp"
#include "host/io/hdf5/measurement_file.hpp"
#include "host/model/gauge_actions.hpp"
#include "host/output/formats/record_output.hpp"
#include "host/parallel/progress.hpp"
#include "host/parallel/ranks.hpp"

namespace fugacity::apps {
namespace {

void add_configuration(Output& output, const FieldTask& task) {
  const Measurement measurement = read_without_densities(task.result_file);
  const GaugeObservables& gauge = measurement.gauge;
  JsonAndText own{{{"file", task.measurement.field_file},
                   {"result", task.result_file.string()},
                   {"imaginary_mu", measurement.quark.imaginary_mu},
                   {"kappa_strange", measurement.quark.kappa_strange},
                   {"quenched_strange", measurement.quark.is_strange_quenched},
                   {"plaquette", gauge.plaquette},
                   {"rectangle", gauge.rectangle},
                   {"polyakov", {gauge.polyakov.real(), gauge.polyakov.imag()}}},
                  ""};
  for (const Observable* const observable : observables()) observable->present_measurement(measurement, own);
  Doubts doubts = measurement.field_doubts;
  for (const Observable* const observable : observables()) doubts.merge(observable->doubts(measurement));
  own.json["doubts"] = doubts;
  for (const auto& [code, text] : doubts) own.text += fmt::format("  Doubtful: {}\n", text);
  const std::int64_t solves = own.json.value("solves", std::int64_t{0});
  output.text += fmt::format("{}: plaquette {:.6f}, Polyakov loop {:.5f}{:+.5f}i{}\n{}", task.measurement.field_file,
                             gauge.plaquette, gauge.polyakov.real(), gauge.polyakov.imag(),
                             solves > 0 ? fmt::format(", {} solves", solves) : "", own.text);
  output.json["configurations"].push_back(own.json);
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
  question_idle_settings({&settings, 1}, options.flags);
  SurveyOptions choices = request.survey;
  if (options.flags.contains("gauge-action")) choices.c1 = rectangle_coefficient(settings.gauge_action);
  const Shard shard = Shard::parse(options.shard);
  const Team team = options.begin();
  choices.readers = std::max(1, find_cpus(options.devices.threads).front().threads / ranks::node_count());
  // Beside a CPU's solves, reading a file again costs nothing.
  choices.keeps_fields = !request.dry_run && team.local_workers().front().device.backend == Backend::cuda;
  const FileSurvey survey = survey_files(request.inputs, settings, options.output, shard, choices);
  for (const FieldTask& task : survey.tasks) check_measuring(task, team);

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
  const bool finished = [&] {
    const JobProgress progress(options.output, shard.index);
    return measure(survey.tasks, team);
  }();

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
