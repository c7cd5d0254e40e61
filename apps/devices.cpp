// `fugacity devices`: what there is to compute on, and what a command with the same options would choose.
#include <fmt/format.h>

#include "apps/options.hpp"

namespace fugacity::apps {
namespace {

Json device_list(const std::vector<Device>& devices, std::string_view heading, std::string& text) {
  Json list = Json::array();
  for (const Device& device : devices) {
    const bool gpu = device.backend == Backend::cuda;
    list.push_back({{"backend", gpu ? "cuda" : "cpu"},
                    {"name", device.name},
                    {gpu ? "index" : "threads", gpu ? device.gpu_index : device.threads},
                    {"memory_bytes", device.memory_bytes}});
    if (gpu) list.back()["uuid"] = device.gpu.uuid;
    text +=
        fmt::format("{:<7}{}, {:.1f} GB\n", heading, device.describe(), static_cast<double>(device.memory_bytes) / 1e9);
  }
  return list;
}

}  // namespace

Action define_devices(CLI::App& command) {
  const auto options = std::make_shared<DeviceRequest>();
  add_options(command, options_of(*options));
  return [options] {
    const DeviceChoice choice = choose_devices(*options);
    Output output;
    output.json["backend"] = choice.devices.front().backend == Backend::cuda ? "cuda" : "cpu";
    const GpuSurvey survey = find_gpus();
    output.json["gpus"] = device_list(survey.devices, "Found", output.text);
    output.json["unusable_gpus"] = Json::array();
    for (const UnusableGpu& gpu : survey.unusable) {
      output.json["unusable_gpus"].push_back(
          {{"name", gpu.device.name}, {"index", gpu.device.gpu_index}, {"reason", gpu.reason}});
      output.text += fmt::format("{:<7}{}\n", "Found", gpu.describe());
    }
    output.json["cpus"] = device_list(find_cpus(options->threads), "Found", output.text);
    output.json["chosen"] = device_list(choice.devices, "Using", output.text);
    output.json["reason"] = choice.reason;
    output.text += fmt::format("{:<7}{}\n", "Why", choice.reason);
    return output;
  };
}

}  // namespace fugacity::apps
