#include "apps/options.hpp"

#include <fmt/ranges.h>

#include "host/parallel/stop.hpp"
#include "host/support/terminal.hpp"

namespace fugacity::apps {

void add_options(CLI::App& command, const Options& options, std::initializer_list<std::string_view> names) {
  for (const auto& [name, help, set, form] : options) {
    if (names.size() > 0 && std::ranges::count(names, name) == 0) continue;
    const std::string flag = (name == "output" ? "-o,--" : "--") + name;
    if (form == Option::Form::flag) {
      command.add_flag_function(
          flag, [set = set](std::int64_t count) { set(count > 0 ? "true" : "false"); }, help);
      continue;
    }
    const auto store = [set = set](const CLI::results_t& words) {
      set(fmt::format("{}", fmt::join(words, ",")));
      return true;
    };
    CLI::Option* const added = command.add_option(flag, store, help)->type_name("VALUE");
    if (form == Option::Form::pair) added->type_size(2)->delimiter(',')->type_name("FIRST LAST");
    if (form == Option::Form::list) added->take_all()->type_name("LIST");
  }
}

void add_parameters(CLI::App& command, std::initializer_list<std::string_view> names, Assignments& flags) {
  for (const Parameter& parameter : parameters()) add_options(command, {option_of(parameter, flags)}, names);
}

void add_measurements(CLI::App& command, std::vector<std::filesystem::path>& paths) {
  command.add_option("DIR", paths, "Measurement files or packs, or directories that are searched for them")->required();
}

Device one_device(const DeviceRequest& request) {
  const DeviceChoice choice = choose_devices(request);
  notify(fmt::format("Using {}: {}", choice.devices.front().describe(),
                     choice.devices.size() > 1 ? "the first GPU" : brief_reason(request, choice)));
  return choice.devices.front();
}

Output stoppable(const std::function<JsonAndText()>& job) {
  stop_on_signals();
  auto [json, text] = job();
  const bool has_failed = !json.value("finished", true) && stopped_by_signal();
  return {std::move(json), std::move(text), has_failed ? 1 : 0};
}

}  // namespace fugacity::apps
