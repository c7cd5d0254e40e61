// What the benchmarks share, and the commands that `bench all` runs as its parts.
#pragma once

#include "apps/options.hpp"
#include "host/io/gauge/gauge_file.hpp"

namespace fugacity::apps {

/// The gauge file, couplings and device that a benchmark runs on.
struct BenchField {
  std::filesystem::path file;
  Assignments flags;
  DeviceRequest devices;

  void add_to(CLI::App& command) {
    command.add_option("FILE", file, "Gauge file")->required();
    add_parameters(
        command, {"lattice", "beta", "kappa", "csw", "imaginary-mu", "seed", "tol", "solver", "max-iterations"}, flags);
    add_options(command, options_of(devices));
  }

  [[nodiscard]] Settings settings() const { return with_assignments({}, flags); }

  [[nodiscard]] std::unique_ptr<Engine> load() const {
    warn(doubts_about_tolerances(settings()));
    const Device device = one_device(devices);
    const GaugeField field = read_gauge_file(file, settings().lattice).field;
    auto engine = make_engine(device, field.extents);
    engine->load(field);
    return engine;
  }
};

struct KernelBench {
  int batch = 1024;
  int repeats = 30;
  double stream_megabytes = 512;

  void add_to(CLI::App& command);
  [[nodiscard]] Output run(const Device& device, const Extents& extents) const;
};

/// Times the solver on the links that the engine holds, and reports the best of `repeats` runs.
Output bench_solve(Engine& engine, const Settings& settings, int repeats);

/// Runs `regress` on the shipped references that have `only` in their name.
Output check_shipped_references(const DeviceRequest& devices, const std::string& only);

}  // namespace fugacity::apps
