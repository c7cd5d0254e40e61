// The gauge file, couplings and device that a benchmark runs on.
#pragma once

#include <filesystem>
#include <memory>

#include "apps/options.hpp"
#include "host/io/gauge/gauge_file.hpp"

namespace fugacity::apps {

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

}  // namespace fugacity::apps
