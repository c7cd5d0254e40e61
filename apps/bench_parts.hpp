// The commands that `bench all` runs as its parts.
#pragma once

#include "apps/options.hpp"

namespace fugacity::apps {

struct KernelBench {
  int batch = 1024;
  int repeats = 30;
  double stream_megabytes = 512;

  void add_to(CLI::App& command);
  [[nodiscard]] Output run(const Device& device, const Extents& extents) const;
};

/// On the engine's links.
Output bench_solve(Engine& engine, const Settings& settings, int repeats);

/// Those with `only` in their name.
Output check_shipped_references(const DeviceRequest& devices, const std::string& only);

}  // namespace fugacity::apps
