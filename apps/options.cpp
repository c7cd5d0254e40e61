#include "apps/options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <sstream>

#include "host/parallel/progress.hpp"
#include "host/parallel/ranks.hpp"
#include "host/parallel/stop.hpp"
#include "host/support/limits.hpp"

namespace fugacity::apps {
namespace {

void add_parameter(CLI::App& command, const Parameter& parameter, Assignments& flags) {
  if (parameter.is_switch) {
    const auto store = [&flags, name = parameter.name](std::int64_t count) {
      flags[name] = count > 0 ? "true" : "false";
    };
    command.add_flag_function("--" + parameter.name, store, parameter.help);
    return;
  }
  std::string fallback = parameter.get({}).value_or("");
  std::erase_if(fallback, [](char c) { return c == '"' || c == '[' || c == ']'; });
  const std::string help =
      fallback.empty() ? parameter.help : fmt::format("{} (default: {})", parameter.help, fallback);
  const auto store = [&flags, name = parameter.name](const std::string& value) { flags[name] = value; };
  command.add_option_function<std::string>("--" + parameter.name, store, help)->type_name("VALUE");
}

/// "90", "90s", "15m", "12h" or "2d".
double parse_duration(const std::string& text) {
  double value = 0;
  const auto [unit, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  const std::map<std::string, double> seconds{{"", 1}, {"s", 1}, {"m", 60}, {"h", 3600}, {"d", 86400}};
  if (error != std::errc{} || !(value > 0) || !seconds.contains(unit)) {
    throw InputError(fmt::format("--max-time must be a positive time such as 90s, 15m, 12h or 2d, but is '{}'", text));
  }
  return value * seconds.at(unit);
}

}  // namespace

void add_parameters(CLI::App& command, Scope scope, Assignments& flags) {
  for (const Parameter& parameter : parameters()) {
    if (parameter.is_taken_by(scope)) add_parameter(command, parameter, flags);
  }
}

void add_parameters(CLI::App& command, std::initializer_list<std::string_view> names, Assignments& flags) {
  for (const Parameter& parameter : parameters()) {
    if (std::count(names.begin(), names.end(), parameter.name) > 0) add_parameter(command, parameter, flags);
  }
}

void DeviceOptions::add_to(CLI::App& command) {
  command.add_option("--backend", backend, "auto, cpu or cuda (default: auto, a GPU if there is one)");
  command.add_option("--gpus", gpus, "all, or device numbers such as 0,2 (default: all)");
  command.add_option("--threads", threads, "CPU threads (default: all cores)");
}

DeviceRequest DeviceOptions::request() const {
  const std::map<std::string, Backend> backends{
      {"auto", Backend::automatic}, {"cpu", Backend::cpu}, {"cuda", Backend::cuda}};
  if (!backends.contains(backend))
    throw InputError(fmt::format("--backend must be auto, cpu or cuda, but is '{}'", backend));
  if (threads < 0 || threads > kMostThreads) {
    throw InputError(fmt::format("--threads must be 1 to {}, but is {}", kMostThreads, threads));
  }
  DeviceRequest request{backends.at(backend), {}, threads};
  std::istringstream list(gpus == "all" ? "" : gpus + ",");
  for (std::string item; std::getline(list, item, ',');) {
    const auto [end, error] = std::from_chars(item.data(), item.data() + item.size(), request.gpus.emplace_back());
    if (error != std::errc{} || *end != 0) {
      throw InputError(fmt::format("--gpus must be all or device numbers such as 0,2, but is '{}'", gpus));
    }
  }
  return request;
}

Device DeviceOptions::one_device() const {
  const DeviceChoice choice = choose_devices(request());
  notify(fmt::format("Using {}: {}", choice.devices.front().describe(),
                     choice.devices.size() > 1 ? "the first GPU" : briefly(choice.reason)));
  return choice.devices.front();
}

void question_kappa(const Settings& settings) {
  if (const auto doubt = doubt_about_kappa(settings.kappa.value_or(0), settings.csw)) warn_once(*doubt);
  if (const auto doubt = doubt_about_strange(settings)) warn_once(*doubt);
}

void question_tolerances(const Settings& settings) {
  for (const std::string& doubt : doubts_about_tolerances(settings)) warn_once(doubt);
}

void CampaignOptions::add_to(CLI::App& command, Scope scope) {
  command.add_option("-o,--output", output, "Directory of the results; the same command resumes in it")->required();
  add_parameters(command, scope, flags);
  devices.add_to(command);
  if (scope != Scope::measure) {
    command
        .add_option("--chains-per-gpu", chains_per_gpu,
                    "Chains that run side by side on each GPU (default: as many as suit its L2 and its width)")
        ->check(CLI::Range(1, kMostChainsPerGpu));
  }
  command.add_option("--shard", shard, "I/N: do part I, from 0 to N - 1, of the work; for job arrays");
  command.add_option("--max-time", max_time, "Stop cleanly after this time, such as 90s, 15m, 12h or 2d");
}

void question_idle_settings(std::span<const Settings> ensembles, const Assignments& flags) {
  for (const std::string& warning : idle_parameters(ensembles, flags)) warn_once(warning);
}

Team CampaignOptions::begin() const {
  question_tolerances(with_assignments({}, flags));
  if (!max_time.empty()) stop_after(parse_duration(max_time));
  stop_on_signals();
  ranks::join(Shard::parse(shard).count);
  return assemble_team(devices.request());
}

void note_completion(Output& output, bool finished) {
  output.json["finished"] = finished;
  if (finished) return;
  output.text += "Stopped before the end. The same command resumes.\n";
  output.exit_status = stopped_by_signal() ? 1 : 0;
}

}  // namespace fugacity::apps
