#include "host/campaign/jobs/measure.hpp"

#include "host/campaign/jobs/field_deletion.hpp"
#include "host/campaign/measuring.hpp"
#include "host/io/hdf5/measurement_file.hpp"
#include "host/parallel/progress.hpp"
#include "host/parallel/ranks.hpp"

namespace fugacity {

Options options_of(SurveyOptions& survey, Job& job) {
  const auto set_action = [&survey, &job](const std::string& name) {
    survey.c1 = rectangle_coefficient(job.flags["gauge-action"] = name);
  };
  return {{"gauge-action",
           "Of outside fields: iwasaki, wilson, symanzik or dbw2 (default: not recorded, and taken as iwasaki)",
           set_action},
          option_for("openqcd-input", "Take the action from this input file of openQCD or openQCD-FASTSUM",
                     survey.openqcd_input),
          option_for("chain",
                     "Put these outside fields into one chain of this name; auto goes back to directories and names",
                     survey.chain),
          option_for("ignore-header-numbers", "Order outside fields by the numbers in their names alone",
                     survey.ignores_header_numbers),
          option_for("one-ensemble", "Average these outside fields even if their plaquettes or stated couplings differ",
                     survey.is_one_ensemble)};
}

Measured measure(const MeasureRequest& request, const Settings& settings, const Job& job) {
  if (request.inputs.empty()) throw InputError("there are no gauge files to measure");
  if (request.survey.chain == "") throw InputError(setting_name("chain") + " needs a name");
  const Team team = begin_job(job, {&settings, 1});
  SurveyOptions choices = request.survey;
  if (const auto c1 = settings.stated_c1(); !choices.c1) choices.c1 = c1;
  choices.readers = std::max(1, find_cpus(job.devices.threads).front().threads / ranks::node_count());
  // Beside a CPU's solves, reading a file again costs little, but so does keeping a single one.
  const bool is_single = request.inputs.size() == 1 && std::filesystem::is_regular_file(request.inputs.front());
  choices.keeps_fields = !job.dry_run && (is_single || team.local_workers().front().device.backend == Backend::cuda);
  GaugeSearchResult found = search_gauge_files(request.inputs);
  refuse_deleted_fields(found, request.inputs);
  Settings wanted = settings;
  wanted.accepts_gluons_alone = settings.c1 || settings.tadpole || settings.anisotropy;
  Measured result{survey_found_files(std::move(found), wanted, job.output, job.shard, choices), {}, {}};
  result.survey.notes.add(remark_if(job.shard.count > 1, Code::shards));
  const std::vector<FieldTask>& tasks = result.survey.tasks;
  if (job.card) {
    result.forecast = model_measuring(tasks, job, team.local_workers().front().device);
    return result;
  }
  for (const FieldTask& task : tasks) check_measuring(task, team);
  if (job.dry_run) {
    result.forecast = forecast_measuring(tasks, team);
    return result;
  }
  if (request.before_work && ranks::rank() == 0) request.before_work(result.survey);
  apply_survey(result.survey);
  const JobProgress progress(job.output, job.shard.index);
  result.is_finished = measure(tasks, team);
  for (const FieldTask& task : tasks) {
    if (!exists(task.result_file)) {
      if (task.is_finished()) result.configurations.emplace_back("", task.measurement);
      continue;
    }
    result.configurations.emplace_back(task.result_file, read_without_densities(task.result_file));
    result.configurations.back().second.field_file = task.measurement.field_file;
  }
  return result;
}

}  // namespace fugacity
