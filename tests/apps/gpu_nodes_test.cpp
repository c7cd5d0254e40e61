// The cards that a build finds, and nodes whose GPUs are small, old or bound to tasks.
#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include "cuda/targets/common/gpu_advice.hpp"
#include "tests/apps/program.hpp"

namespace fugacity {
namespace {

using testing::HasSubstr;

/// The build's choice for nvcc of CUDA 13, on a machine whose nvidia-smi prints `cards`.
std::string gpu_code_for(const std::string& cards) {
  const Workplace here;
  write_bytes(here / "nvidia-smi", fmt::format("#!/bin/sh\nprintf '{}'\n", cards));
  write_bytes(here / "nvcc", "#!/bin/sh\nprintf 'sm_%s\\n' 75 80 86 89 90 100 120\n");
  write_bytes(here / "choose.cmake", "cmake_minimum_required(VERSION 3.22)\ninclude(" FUGACITY_DATA_DIR
                                     "/../cmake/GpuCode.cmake)\nmessage(\"${FUGACITY_GPU_CODE}\")\n");
  const Outcome outcome =
      here.shell("chmod +x nv*; PATH=$PWD:$PATH " FUGACITY_CMAKE " -DCMAKE_CUDA_COMPILER=$PWD/nvcc -P choose.cmake");
  EXPECT_EQ(outcome.status, 0) << outcome.err;
  return outcome.err;
}

TEST(BuildForCards, HasMachineCodeForThosePresentOrElseTheUsualOnesAndAlwaysPtx) {
  const auto options = [](const std::vector<std::string>& codes) {
    return fmt::format("--generate-code=arch=compute_80,code=compute_80;--generate-code=arch=compute_{}\n",
                       fmt::join(codes, ";--generate-code=arch=compute_"));
  };
  const std::string usual = options({"80,code=sm_80", "80,code=sm_86", "80,code=sm_89", "80,code=sm_90"});
  EXPECT_EQ(gpu_code_for("Failed to initialize NVML\\nNVML library version: 580.65\\n"), usual);
  EXPECT_EQ(gpu_code_for("9.0\\n9.0\\n12.0\\n"), options({"80,code=sm_90", "80,code=sm_120"}));
  EXPECT_EQ(gpu_code_for("7.5\\n"), options({"75,code=sm_75"}));
  EXPECT_THAT(gpu_code_for("7.0\\n"), testing::AllOf(HasSubstr("Warning"), testing::EndsWith(usual)));
}

TEST(BuildForCards, AdvisesNoArchitectureThatTheToolkitRejects) {
  EXPECT_THAT(advice_to_rebuild(70, 13), testing::AllOf(HasSubstr("nvcc of CUDA 12"), testing::Not(HasSubstr("70"))));
  EXPECT_THAT(advice_to_rebuild(70, 12), HasSubstr("ARCHITECTURES=70"));
}

TEST(BenchAll, HasEveryPartAndNoModelOfACpu) {
  const auto bench = Workplace().succeed(
      "bench all --lattice 4x4x4x4 --thermalize 3 --trajectories 1 --dilution probe1 --only noisy --stream-mb 1");
  EXPECT_EQ(bench.at("regress").at("passed"), true);
  EXPECT_LE(bench.at("solve").at("true_residual"), 1e-6);
  for (const auto& part : {bench.at("solve"), bench.at("trajectories").at(0), bench.at("measurement")}) {
    EXPECT_GT(part.at("iterations"), 0);
    EXPECT_TRUE(part.at("model_seconds").is_null());
  }
}

TEST(BenchModel, IsWhatTheManualSaysAndStaysAboveTheArithmeticFloor) {
  const std::string manual = read_bytes(FUGACITY_DATA_DIR "/../docs/performance.md");
  const auto cards = Workplace().shell("$FUGACITY bench model --json").json().at("cards");
  const std::array peak_tflops{19.5, 67.0, 82.6};
  for (std::size_t i = 0; i < peak_tflops.size(); ++i) {
    std::string row = "| " + cards.at(i).at("card").get<std::string>();
    for (const char* key : {"batch", "hop_ns", "short_hop_ns", "solve_ms", "trajectory_ms", "chains", "side_by_side_ms",
                            "measurement_ms"}) {
      const double value = cards.at(i).at(key);
      row += value < 10 ? fmt::format(" | {:.2g}", value) : fmt::format(" | {:.0f}", value);
    }
    EXPECT_THAT(manual, HasSubstr(row + " |"));
    EXPECT_GT(cards.at(i).at("short_hop_ns"), 1848e-3 / peak_tflops.at(i));
  }
}

/// Runs commands under the emulator, with options of its own for each.
class EmulatedNode : public testing::Test {
 protected:
  void SetUp() override {
    if (FUGACITY_HAS_CUDA == 0) GTEST_SKIP() << "this build has no CUDA";
#ifndef __x86_64__
    GTEST_SKIP() << "the emulator runs only on x86-64";
#endif
  }
  [[nodiscard]] Outcome on(const std::string& node, const std::string& command) const {
    return here.shell(fmt::format("{} {} -- {}", kEmulator, node, command));
  }

  static constexpr const char* kEmulator = FUGACITY_DATA_DIR "/../tests/emulator/vgpu";
  std::string chains =
      "$FUGACITY generate --lattice 8x8x8x4 --beta 2.4 --kappa 0 --chains 4 --steps 1 --thermalize 0 "
      "--trajectories 1 --backend cuda ";
  Workplace here;
};

TEST_F(EmulatedNode, ChainsThatDoNotFitSideBySideAreRefusedOrTakeTurns) {
  const Outcome refused = on("--memory 0.02", chains + "--chains-per-gpu 4 -o out");
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.err, HasSubstr("4 chains side by side (lower --chains-per-gpu)"));
  EXPECT_FALSE(exists(here / "out"));
  EXPECT_EQ(on("--memory 0.02", chains + "-o out").status, 0);
  EXPECT_EQ(on("--memory 0.02", chains + "--chains-per-gpu 64 --shard 0/4 -o one").status, 0);
}

TEST_F(EmulatedNode, ABatchLeavesMostOfTheMemoryToOtherProcesses) {
  const Outcome outcome = on("--memory 0.1 --profile counts.json",
                             "$FUGACITY bench kernels --lattice 4x4x4x4 --repeat 1 --stream-mb 0.1 --json");
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_GT(outcome.json().at("batch_size"), 12);
  const auto counts = nlohmann::json::parse(read_bytes(here / "counts.json"));
  EXPECT_LT(counts.at("totals").at("peak_device_bytes").at(0), 0.26 * 0.1 * (1 << 30));
}

TEST_F(EmulatedNode, DevicesSaysWhyACardIsUnusable) {
  const Outcome old = on("--arch 75", "$FUGACITY devices --json");
  ASSERT_EQ(old.status, 0) << old.err;
  EXPECT_EQ(old.json().at("backend"), "cpu");
  EXPECT_THAT(old.json().at("unusable_gpus").at(0).at("reason"), HasSubstr("-DCMAKE_CUDA_ARCHITECTURES=75"));

  const Outcome full = on("--memory 0.000000001", "$FUGACITY devices --backend cuda");
  EXPECT_EQ(full.status, 2);
  EXPECT_THAT(full.err, HasSubstr("a trial kernel failed: out of memory"));
}

TEST_F(EmulatedNode, RanksUseEveryGpuWhetherOrNotItIsBoundToThem) {
  if (std::string(FUGACITY_MPIEXEC).empty()) GTEST_SKIP() << "this build has no MPI";
  for (const std::string& tasks : {fmt::format("-n 1 {0} -o bound --gpus 0,1 : -n 1 {0} -o bound --gpus 2,3", chains),
                                   "-n 2 " + chains + "-o free"}) {
    const Outcome outcome = on("--devices 4", fmt::format("env {} {}", kLauncher, tasks));
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    for (int gpu = 0; gpu < 4; ++gpu)
      EXPECT_THAT(outcome.err, testing::ContainsRegex(fmt::format("GPU {} [^\n]* runs chain", gpu)));
  }
  EXPECT_EQ(here.results("bound"), here.results("free"));

  const Outcome crowded = on("--memory 0.01", "env " + kLauncher + " -n 2 " + chains + "-o crowded");
  EXPECT_EQ(crowded.status, 2);
  EXPECT_THAT(crowded.err, HasSubstr("start fewer ranks"));
}

}  // namespace
}  // namespace fugacity
