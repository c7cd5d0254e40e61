// The output of a dry run.
#include <fmt/format.h>

#include "host/output/jobs/job_output.hpp"
#include "host/parallel/progress.hpp"

namespace fugacity {

namespace {

std::string bytes_text(double bytes) {
  return bytes < 999.5e9 ? fmt::format("{:.3g} GB", bytes / 1e9) : fmt::format("{:.1f} TB", bytes / 1e12);
}

/// The time of one step, which may be far below a second.
std::string pace_text(double seconds) {
  return seconds < 10 ? fmt::format("{:.2g} s", seconds) : duration_text(seconds);
}

void add_ensemble_forecast(JsonAndText& output, const EnsembleForecast& ensemble) {
  const auto& [path, outlook, own, seconds] = ensemble;
  const Settings& settings = outlook.settings;
  const Couplings couplings = settings.couplings();
  const Extents& extents = couplings.extents;
  const QuarkAction& quark = couplings.quark;
  const double generating = seconds - own.measure_seconds;
  output.json["ensembles"].push_back(
      {{"directory", path.string()},
       {"lattice", extents.to_string()},
       {"beta", couplings.beta.value_or(0)},
       {"kappa", quark.kappa},
       {"imaginary_mu", quark.imaginary_mu},
       {"kappa_strange", quark.kappa_strange},
       {"trajectories", own.trajectories},
       {"save_every", settings.save_every},
       {"configurations", settings.planned_configurations()},
       {"solves_per_configuration", settings.trace_plan(extents).solves() * std::ssize(quark.measured_flavours())},
       {"iterations_per_trajectory", outlook.chain.per_trajectory.solver_iterations},
       {"seconds", seconds},
       {"generate_seconds", generating},
       {"measure_seconds", own.measure_seconds},
       {"seconds_per_trajectory", own.trajectory_seconds},
       {"seconds_per_configuration", own.configuration_seconds},
       {"memory_bytes", own.memory_bytes},
       {"disk_bytes", own.disk_bytes}});
  output.json["ensembles"].back().update(record_json(used_couplings(couplings.further(), quark.csw)));
  output.text +=
      fmt::format("{}: {} trajectories, {} configurations, about {}\n  {}\n", path.string(), own.trajectories,
                  settings.planned_configurations(), duration_text(seconds), planned_task(settings).describe());
  output.text += fmt::format("  Generating {}, at {} per trajectory. Measuring {}, at {} per configuration.\n",
                             duration_text(generating), pace_text(own.trajectory_seconds),
                             duration_text(own.measure_seconds), pace_text(own.configuration_seconds));
  if (outlook.pilot_trajectories > 0) output.text += "  That is a typical balance; a pilot will choose it.\n";
  if (settings.target_error) output.text += "  That is the first stage; --target-error may add more.\n";
}

std::string time_lines(const JobForecast& job, const std::string& device) {
  const bool generates = !job.ensembles.empty();
  std::string text =
      fmt::format("Time    about {}{} on {} x {}{}\n", duration_text(job.seconds), generates ? " from the start" : "",
                  job.workers, device, job.is_model ? ", by a model" : "");
  if (!generates) return text;
  return text +
         fmt::format("        {} to generate{}, and {} to measure\n", duration_text(job.seconds - job.measure_seconds),
                     job.side_by_side > 1 ? fmt::format(" with {} chains side by side on a GPU", job.side_by_side) : "",
                     duration_text(job.measure_seconds));
}

std::string memory_line(const JobForecast& job) {
  const std::string on_host =
      job.host_memory_bytes > 0 ? fmt::format(" and {} on its host", bytes_text(job.host_memory_bytes)) : "";
  return fmt::format("Memory  {} per device{}, at least\n", bytes_text(job.memory_bytes), on_host);
}

std::string disk_line(const JobForecast& job) {
  const bool is_worth_a_hint = job.deletable_bytes > job.disk_bytes / 2;
  return fmt::format("Disk    {}{}\n", bytes_text(job.disk_bytes),
                     is_worth_a_hint
                         ? fmt::format(", or {} with --delete-fields", bytes_text(job.disk_bytes - job.deletable_bytes))
                         : "");
}

std::string model_caveat(const JobForecast& job) {
  std::string text =
      "\nThese times are a model that has never been compared with a card, and may be wrong by a factor of 2.\n"
      "It leaves out the files and the host's own work.";
  if (!job.ensembles.empty())
    text += fmt::format(" To keep up, the disk must write {:.2g} GB/s.", job.written_bytes / job.seconds / 1e9);
  return text + '\n';
}

}  // namespace

JsonAndText output_of(const JobForecast& forecast) {
  JsonAndText output;
  for (const EnsembleForecast& ensemble : forecast.ensembles) add_ensemble_forecast(output, ensemble);
  const std::string device = forecast.is_model ? forecast.device.name : forecast.device.describe();
  output.json.update({{"model", forecast.is_model},
                      {"device", device},
                      {"devices", forecast.workers},
                      {"chains_per_gpu", forecast.side_by_side},
                      {"seconds", forecast.seconds},
                      {"generate_seconds", forecast.seconds - forecast.measure_seconds},
                      {"measure_seconds", forecast.measure_seconds},
                      {"memory_bytes", forecast.memory_bytes},
                      {"host_memory_bytes", forecast.host_memory_bytes},
                      {"disk_bytes", forecast.disk_bytes},
                      {"deletable_bytes", forecast.deletable_bytes},
                      {"written_bytes", forecast.written_bytes}});
  output.text += '\n' + time_lines(forecast, device) + memory_line(forecast) + disk_line(forecast);
  if (forecast.is_model) output.text += model_caveat(forecast);
  return output;
}

}  // namespace fugacity
