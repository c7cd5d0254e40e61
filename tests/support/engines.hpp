// Engines for tests.
#pragma once

#include <gtest/gtest.h>

#include <cstdlib>

#include "cuda/api/engine.hpp"

namespace fugacity {

inline Device one_cpu_thread() { return find_cpus(1).front(); }

inline std::unique_ptr<Engine> engine_with(const GaugeField& field, const Device& device = one_cpu_thread()) {
  auto engine = make_engine(device, field.extents);
  engine->load(field);
  return engine;
}

/// For suites named Gpu*. Without a device they are skipped, or fail if FUGACITY_REQUIRE_GPU is set.
class NeedsGpu : public testing::Test {
 protected:
  void SetUp() override {
    if (!gpus.devices.empty()) return;
    ASSERT_EQ(std::getenv("FUGACITY_REQUIRE_GPU"), nullptr) << "no GPU: " << gpus.why_none;
    GTEST_SKIP() << "no GPU: " << gpus.why_none;
  }

  GpuSurvey gpus = find_gpus();
};

}  // namespace fugacity
