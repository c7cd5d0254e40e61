#include "host/campaign/jobs/job.hpp"

#include <fmt/format.h>

#include <charconv>
#include <sstream>

#include "host/campaign/jobs/analyze.hpp"
#include "host/campaign/planning/cards.hpp"
#include "host/parallel/ranks.hpp"
#include "host/parallel/stop.hpp"
#include "host/settings/declaration.hpp"
#include "host/support/interruption.hpp"
#include "host/support/limits.hpp"
#include "host/support/terminal.hpp"

namespace fugacity {

namespace {

/// "90", "90s", "15m", "12h" or "2d".
double parse_duration(const std::string& text) {
  double value = 0;
  const auto [unit, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  const std::map<std::string, double> seconds{{"", 1}, {"s", 1}, {"m", 60}, {"h", 3600}, {"d", 86400}};
  if (error != std::errc{} || !(value > 0) || !seconds.contains(unit)) {
    throw InputError(fmt::format("{} must be a positive time such as 90s, 15m, 12h or 2d, but is '{}'",
                                 setting_name("max-time"), text));
  }
  return value * seconds.at(unit);
}

}  // namespace

Options options_of(DeviceRequest& devices) {
  const auto set_backend = [&devices](const std::string& name) {
    const std::map<std::string, Backend> backends{
        {"auto", Backend::automatic}, {"cpu", Backend::cpu}, {"cuda", Backend::cuda}};
    require_setting(backends.contains(name), "backend", "'" + name + "'", "auto, cpu or cuda");
    devices.backend = backends.at(name);
  };
  const auto set_gpus = [&devices](const std::string& text) {
    std::istringstream list(text == "all" ? "" : text + ",");
    for (std::string item; std::getline(list, item, ',');) {
      const auto [end, error] = std::from_chars(item.data(), item.data() + item.size(), devices.gpus.emplace_back());
      require_setting(error == std::errc{} && *end == 0, "gpus", "'" + text + "'", "all or device numbers such as 0,2");
    }
  };
  return {{"backend", "auto, cpu or cuda (default: auto, a GPU if there is one)", set_backend},
          {"gpus", "all, or device numbers such as 0,2 (default: all)", set_gpus},
          count_option("threads", "CPU threads (default: all cores)", devices.threads, 0, kMostThreads)};
}

Option option_of(const Parameter& parameter, Assignments& flags) {
  if (parameter.is_for_analysis) return analysis_flag(parameter.name, flags);
  std::string fallback = parameter.is_switch ? "" : parameter.get({}).value_or("");
  std::erase_if(fallback, [](char c) { return c == '"' || c == '[' || c == ']'; });
  return {parameter.name, fallback.empty() ? parameter.help : fmt::format("{} (default: {})", parameter.help, fallback),
          [&flags, name = parameter.name](const std::string& value) { flags[name] = value; },
          parameter.is_switch ? Option::Form::flag : Option::Form::word};
}

Options options_of(Job& job, Scope scope) {
  Options all{option_for("output", "Directory of the results; the same command resumes in it", job.output)};
  for (const Parameter& parameter : parameters()) {
    if (parameter.is_taken_by(scope)) all.push_back(option_of(parameter, job.flags));
  }
  all = all + options_of(job.devices) +
        Options{{"shard", "I/N: do part I, from 0 to N - 1, of the work; for job arrays",
                 [&job](const std::string& text) { job.shard = Shard::parse(text); }},
                {"max-time", "Stop cleanly after this time, such as 90s, 15m, 12h or 2d",
                 [&job](const std::string& text) { job.max_seconds = parse_duration(text); }}};
  if (scope != Scope::measure) {
    all.push_back(count_option(
        "chains-per-gpu", "Chains that run side by side on each GPU (default: as many as suit its L2 and its width)",
        job.chains_per_gpu, 1, kMostChainsPerGpu));
  }
  if (scope == Scope::generate) return all;
  return all +
         Options{
             option_for("dry-run", "Print the plan with its time, memory and disk, and write nothing", job.dry_run),
             option_for("card",
                        "Model the dry run for this GPU, or for several as in H100:4; it need not be here. One of " +
                            known_card_names(),
                        job.card)};
}

Team begin_job(const Job& job, std::span<const Settings> ensembles) {
  if (job.card && !job.dry_run) {
    throw InputError(fmt::format("{} needs {}: a real job runs on the devices that it finds", setting_name("card"),
                                 setting_name("dry-run")));
  }
  if (job.card) Cards::parse(*job.card);
  if (job.output.empty() && !job.dry_run) throw InputError(setting_name("output") + " is required");
  for (const Settings& settings : ensembles) warn(doubts_about_tolerances(settings));
  warn(idle_parameters(ensembles, job.flags));
  // An earlier job of this process may have ended by a request to stop. Only the user's own request still holds.
  if (!stopped_by_signal() && !is_interrupted) clear_stop();
  if (job.max_seconds) stop_after(*job.max_seconds);
  ranks::join(job.shard.count);
  if (!job.card) return assemble_team(job.devices);
  // The flags of the real job may name GPUs that are not here.
  const Device cpu = choose_devices({Backend::cpu, {}, job.devices.threads}).devices.front();
  notify(fmt::format("Using {} to count the work for the model of the card", cpu.describe()));
  return Team({cpu});
}

}  // namespace fugacity
