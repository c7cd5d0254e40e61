// Whole commands on the GPU.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "host/io/gauge/gauge_file.hpp"
#include "host/io/hdf5/measurement_file.hpp"
#include "tests/apps/program.hpp"
#include "tests/support/engines.hpp"

namespace fugacity {
namespace {

using GpuRun = NeedsGpu;

TEST_F(GpuRun, AgreesWithTheCpuInEveryLinkAndEveryReplica) {
  const Workplace here;
  here.write_tiny_run("name = 'e'\nstart = 'hot'\nforce_tol = 1e-11\naction_tol = 1e-11\ntol = 1e-11\n");
  const std::string run = "run run.toml --thermalize 1 --trajectories 2 --kappa 0.133395 --gpus 0 ";
  const Outcome on_gpu = here.attempt(run + "--json -o gpu --backend auto");
  ASSERT_EQ(on_gpu.status, 0) << on_gpu.err;
  EXPECT_THAT(on_gpu.err, testing::StartsWith("Using GPU 0"));
  const auto on_cpu = here.succeed(run.substr(0, run.find("--gpus")) + "-o cpu");
  EXPECT_GT(on_cpu.at("hmc").at(0).at("acceptance"), 0);
  for (const char* key : {"c2", "c4", "c2_isospin", "c4_isospin"}) {
    EXPECT_NEAR(on_gpu.json().at("ensembles").at(0).at(key).at("value"),
                on_cpu.at("ensembles").at(0).at(key).at("value"), 1e-8);
  }

  const auto links = [&](const std::string& side) {
    return read_gauge_file(here / side / "e/chain0_000002.nersc").field.links;
  };
  const auto expected = links("cpu");
  const auto found = links("gpu");
  for (std::size_t i = 0; i < expected.size(); ++i) ASSERT_LT(std::abs(found[i] - expected[i]), 1e-9);
  for (const auto& file : find_measurement_files(here / "cpu")) {
    const auto cpu = read_measurement(file).tiers;
    const auto gpu = read_measurement(here / "gpu/e/measurements" / file.filename()).tiers;
    for (std::size_t tier = 0; tier < cpu.size(); ++tier) {
      for (std::size_t i = 0; i < cpu[tier].replicas.size(); ++i) {
        EXPECT_THAT(gpu[tier].replicas[i], testing::Pointwise(testing::DoubleNear(1e-6), cpu[tier].replicas[i]));
      }
    }
  }
}

TEST_F(GpuRun, DeviceCountDoesNotMatter) {
  if (gpus.devices.size() < 2) GTEST_SKIP() << "there is only one GPU";
  const Workplace here;
  here.write_tiny_run("chains = 4\nsteps = 1\norder = 2\n");
  std::string list;
  for (std::size_t count = 1; count <= std::min<std::size_t>(3, gpus.devices.size()); ++count) {
    list += (count > 1 ? "," : "") + std::to_string(gpus.devices[count - 1].gpu_index);
    const Outcome outcome = here.attempt(fmt::format(
        "run run.toml --thermalize 0 --trajectories 1 --length 0.05 --kappa 0.08 --backend cuda --gpus {0} -o {0}",
        list));
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    for (std::size_t i = 0; count > 1 && i < count; ++i) {
      EXPECT_THAT(outcome.err, testing::HasSubstr(gpus.devices[i].describe() + " runs chain"));
      EXPECT_THAT(outcome.err, testing::HasSubstr(gpus.devices[i].describe() + ", takes"));
    }
    // With three devices, the fourth configuration is split among them.
    EXPECT_EQ(occurrences(outcome.err, "takes 8 of 24 sources"), count == 3 ? 3 : 0);
    EXPECT_EQ(here.results(list), here.results(list.substr(0, list.find(','))));
  }
}

TEST_F(GpuRun, ChainsMayShareADevice) {
  const Workplace here;
  const std::string generate =
      "generate --lattice 4x4x4x4 --beta 2.4 --kappa 0.08 --chains 3 --thermalize 0 --trajectories 1 --save-every 1 "
      "--steps 1 --length 0.05 --backend cuda --gpus 0 ";
  here.succeed(generate + "-o alone --chains-per-gpu 1");
  here.succeed(generate + "-o together");
  EXPECT_EQ(here.results("together").size(), 3);
  EXPECT_EQ(here.results("together"), here.results("alone"));
}

TEST_F(GpuRun, BenchAllReproducesTheShippedNoisyTracesAndHasTheModelBesideEveryTime) {
  const auto bench = Workplace().succeed(
      "bench all --backend cuda --gpus 0 --lattice 4x4x4x4 --kappa 0.08 --thermalize 0 --trajectories 1 --order 2 "
      "--dilution probe1 --noise 2 --only noisy --batch 3 --repeat 1 --stream-mb 0.1");
  EXPECT_EQ(bench.at("regress").at("passed"), true);
  EXPECT_GT(bench.at("trajectories").at(1).at("chains"), 1);
  for (const auto& part : {bench.at("kernels").at("kernels").at(0), bench.at("solve"), bench.at("trajectories").at(0),
                           bench.at("trajectories").at(1), bench.at("measurement")}) {
    EXPECT_GT(part.at("seconds"), 0);
    EXPECT_GT(part.at("model_seconds"), 0);
  }
}

TEST_F(GpuRun, ReproducesTheShippedChain) {
  EXPECT_EQ(Workplace().succeed("regress --backend cuda --gpus 0 --only chain").at("passed"), true);
}

}  // namespace
}  // namespace fugacity
