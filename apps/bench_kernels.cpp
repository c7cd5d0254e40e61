// `fugacity bench kernels`: the speed of each solver kernel, beside the bandwidth of the memory.
#include <fmt/format.h>

#include <memory>

#include "apps/options.hpp"
#include "apps/record_output.hpp"
#include "host/limits.hpp"

namespace fugacity::apps {

Job define_bench_kernels(CLI::App& command) {
  struct Arguments {
    std::string lattice = "16x16x16x4";
    int batch = 1024;
    int repeats = 30;
    double stream_megabytes = 512;
    DeviceOptions devices;
  };
  const auto arguments = std::make_shared<Arguments>();
  command.add_option("--lattice", arguments->lattice, "Extents")->capture_default_str();
  command.add_option("--batch", arguments->batch, "The most right-hand sides at once (default: as `measure` chooses)")
      ->check(CLI::PositiveNumber);
  command.add_option("--repeat", arguments->repeats, "Report the best of this many launches")
      ->check(CLI::Range(1, kMostRepeats))
      ->capture_default_str();
  command
      .add_option("--stream-mb", arguments->stream_megabytes,
                  "Size of the bandwidth test, which must exceed the caches")
      ->check(CLI::Range(0.1, 16384.0))
      ->capture_default_str();
  arguments->devices.add_to(command);
  return [arguments] {
    const Extents extents = Extents::parse(arguments->lattice);
    const Device device = arguments->devices.one_device();
    const auto engine = make_engine(device, extents);
    const double bandwidth = engine->memory_bandwidth(1e6 * arguments->stream_megabytes, arguments->repeats) / 1e9;
    const auto quarks = engine->quarks({.kappa = 0.1, .csw = 1}, 1, arguments->batch);
    const std::vector<KernelTiming> kernels = quarks->time_kernels(arguments->repeats);
    const int batch = kernels.front().sources;
    Records rows;
    for (const KernelTiming& kernel : kernels) {
      const double rate = kernel.sites * batch / kernel.seconds / 1e9;
      rows.push_back({{"kernel", kernel.name},
                      {"seconds", kernel.seconds},
                      {"gflop_per_s", kernel.flops * rate},
                      {"gb_per_s", (kernel.vector_bytes + kernel.matrix_bytes / batch) * rate},
                      {"flops", kernel.flops},
                      {"vector_bytes", kernel.vector_bytes},
                      {"matrix_bytes", kernel.matrix_bytes}});
    }
    return Output{{{"device", device.describe()},
                   {"batch_size", batch},
                   {"memory_gb_per_s", bandwidth},
                   {"kernels", records_json(rows)}},
                  fmt::format("{}, lattice {}, batch of {}\nMemory bandwidth {:.1f} GB/s\n", device.describe(),
                              extents.to_string(), batch, bandwidth) +
                      records_text("One launch; the counts are per site and right-hand side", rows)};
  };
}

}  // namespace fugacity::apps
