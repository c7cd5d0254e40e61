// `fugacity bench kernels`: the speed of each solver kernel, beside the bandwidth of the memory.
#include <fmt/format.h>

#include "apps/bench_parts.hpp"
#include "host/campaign/planning/gpu_model.hpp"
#include "host/support/limits.hpp"

namespace fugacity::apps {

void KernelBench::add_to(CLI::App& command) {
  command.add_option("--batch", batch, "The most right-hand sides at once (default: as `measure` chooses)")
      ->check(CLI::PositiveNumber);
  command.add_option("--repeat", repeats, "Report the best of this many timings")
      ->check(CLI::Range(1, kMostRepeats))
      ->capture_default_str();
  command.add_option("--stream-mb", stream_megabytes, "Size of the bandwidth test, which must exceed the caches")
      ->check(CLI::Range(0.1, 16384.0))
      ->capture_default_str();
}

Output KernelBench::run(const Device& device, const Extents& extents) const {
  const auto engine = make_engine(device, extents);
  const double bandwidth = engine->memory_bandwidth(1e6 * stream_megabytes, repeats) / 1e9;
  const auto quarks = engine->quarks({.kappa = 0.1, .csw = 1}, 1, batch);
  const std::vector<KernelTiming> kernels = quarks->time_kernels(repeats);
  const int sources = kernels.front().sources;
  Records rows;
  for (const KernelTiming& kernel : kernels) {
    const double rate = kernel.sites * sources / kernel.seconds / 1e9;
    rows.push_back({{"kernel", kernel.name},
                    {"seconds", kernel.seconds},
                    {"gflop_per_s", kernel.flops * rate},
                    {"gb_per_s", (kernel.vector_bytes + kernel.matrix_bytes / sources) * rate},
                    {"flops", kernel.flops},
                    {"vector_bytes", kernel.vector_bytes},
                    {"matrix_bytes", kernel.matrix_bytes}});
    if (device.backend == Backend::cuda)
      rows.back().push_back({"model_seconds", GpuModel(device.gpu, extents).kernel(kernel.name, sources).seconds});
  }
  Output output{{{"device", device.describe()},
                 {"batch_size", sources},
                 {"memory_gb_per_s", bandwidth},
                 {"kernels", records_json(rows)}},
                fmt::format("{}, lattice {}, batch of {}\nMemory bandwidth {:.1f} GB/s\n", device.describe(),
                            extents.to_string(), sources, bandwidth) +
                    records_text("One launch; the counts are per site and right-hand side", rows)};
  if (device.backend == Backend::cuda) {
    const double cached =
        engine->memory_bandwidth(std::min(1e6 * stream_megabytes, device.gpu.cache_bytes / 3), repeats) / 1e9;
    output.json["cache_gb_per_s"] = cached;
    output.text += fmt::format("A stream within the L2 reaches {:.1f} GB/s\n", cached);
  }
  return output;
}

Action define_bench_kernels(CLI::App& command) {
  struct Arguments {
    std::string lattice = "16x16x16x4";
    KernelBench bench;
    DeviceRequest devices;
  };
  const auto arguments = std::make_shared<Arguments>();
  command.add_option("--lattice", arguments->lattice, "Extents")->capture_default_str();
  arguments->bench.add_to(command);
  add_options(command, options_of(arguments->devices));
  return [arguments] {
    const Extents extents = Extents::parse(arguments->lattice);
    return arguments->bench.run(one_device(arguments->devices), extents);
  };
}

}  // namespace fugacity::apps
