// How ranks, chains and sources share GPUs, how files reach them, and what happens when one fails.
#include <gmock/gmock.h>

#include <atomic>
#include <set>
#include <thread>

#include "cuda/api/cache_sizing.hpp"
#include "host/campaign/file_survey.hpp"
#include "host/campaign/measuring.hpp"
#include "host/parallel/file_traffic.hpp"
#include "host/parallel/gpu_division.hpp"
#include "tests/support/engines.hpp"
#include "tests/support/gpu_fault.hpp"
#include "tests/support/property.hpp"
#include "tests/support/scratch_directory.hpp"

namespace fugacity {
namespace {

using SeenGpus = std::vector<std::vector<double>>;

SeenGpus divided(const SeenGpus& seen) {
  SeenGpus taken(seen.size());
  for (std::size_t rank = 0; rank < seen.size(); ++rank) {
    for (const std::size_t place : own_gpus(seen, rank)) taken[rank].push_back(seen[rank][place]);
  }
  return taken;
}

TEST(DivisionOfGpus, RanksKeepThoseBoundToThemAndDivideThoseThatAllSee) {
  EXPECT_EQ(divided({{1, 2}, {3, 4}}), (SeenGpus{{1, 2}, {3, 4}}));
  EXPECT_EQ(divided({{1, 2, 3, 4}, {1, 2, 3, 4}}), (SeenGpus{{1, 3}, {2, 4}}));
  EXPECT_EQ(divided({{1, 2}, {1, 2}, {1, 2}}), (SeenGpus{{1}, {2}, {1}}));
  EXPECT_EQ(divided({{1, 2}, {3, 4}, {1, 2}, {3, 4}}), (SeenGpus{{1}, {3}, {2}, {4}}));
  EXPECT_EQ(divided({{1, 2}, {1}}), (SeenGpus{{2}, {1}}));
}

TEST(DivisionOfGpus, LeavesNoGpuAndNoRankIdle) {
  EXPECT_TRUE(holds([](const std::vector<std::uint8_t>& masks) {
    SeenGpus seen;
    std::set<double> idle;
    for (const unsigned mask : masks) {
      seen.emplace_back();
      for (unsigned gpu = 0; gpu < 8; ++gpu) {
        if ((mask >> gpu & 1U) != 0) seen.back().push_back(gpu);
      }
      idle.insert(seen.back().begin(), seen.back().end());
    }
    const SeenGpus taken = divided(seen);
    for (std::size_t rank = 0; rank < seen.size(); ++rank) {
      RC_ASSERT(taken[rank].empty() == seen[rank].empty());
      for (const double gpu : taken[rank]) idle.erase(gpu);
    }
    RC_ASSERT(idle.empty());
  }));
}

TEST(SharesOfTheL2, HoldAFewChainsOrTwoDozenSourcesOnAnRtx4090) {
  const GpuTraits card{.multiprocessors = 128, .cache_bytes = 72 << 20};
  EXPECT_EQ(suitable_chains(card, {16, 16, 16, 4}), 6);
  EXPECT_EQ(suitable_batch(card, {16, 16, 16, 4}), 24);
  EXPECT_EQ(suitable_batch({.multiprocessors = 108, .cache_bytes = 40 << 20}, {16, 16, 16, 4}), 9)
      << "12 need two waves";
  EXPECT_EQ(suitable_chains(card, {32, 32, 32, 8}), 1);
  EXPECT_EQ(suitable_chains({.multiprocessors = 30, .cache_bytes = 72 << 20}, {16, 16, 16, 4}), 2) << "they fill it";
}

TEST(FileTraffic, ReadsEachItemOnceOnAnotherThreadAndFailsAtTheRightOne) {
  std::array<std::atomic<int>, 4> reads{};
  std::array<std::thread::id, 4> readers;
  ReadAhead files({0, 1, 2, 3}, [&](std::size_t item) {
    ++reads.at(item);
    readers.at(item) = std::this_thread::get_id();
    if (item == 3) throw InputError("damaged");
    return std::make_shared<const GaugeFile>(GaugeFile{.checksum = item});
  });
  for (const std::size_t item : {1, 0, 2}) EXPECT_EQ(files.take(item, 2)->checksum, item);
  EXPECT_THROW(files.take(3, 2), InputError);
  for (const auto& count : reads) EXPECT_EQ(count, 1);
  for (const int item : {0, 2, 3}) EXPECT_NE(readers.at(item), std::this_thread::get_id());
}

TEST(FileTraffic, AGpuDoesNotWaitForAWriteButHearsOfItsFailure) {
  FileWriter writer({.backend = Backend::cuda, .name = ""});
  std::promise<void> went_on;
  writer.start([&] {
    went_on.get_future().wait();
    throw ComputationError("the disk is full");
  });
  went_on.set_value();
  EXPECT_THROW(writer.finish(), ComputationError);
}

TEST(FileTraffic, FieldsKeptFromTheSurveyAreNotReadAgain) {
  const ScratchDirectory here;
  const std::vector files{here / "field.nersc"};
  copy_file(std::filesystem::path(FUGACITY_DATA_DIR "/reference/rough_4x4x4x4.nersc"), files.front());
  const Settings settings =
      with_assignments({}, {{"kappa", "0.1"}, {"csw", "1"}, {"order", "1"}, {"dilution", "probe1"}, {"noise", "1"}});
  const FileSurvey kept = survey_files(files, settings, here / "kept", {}, {.keeps_fields = true});
  const FileSurvey dropped = survey_files(files, settings, here / "dropped", {}, {});
  remove(files.front());
  EXPECT_TRUE(measure(kept.tasks, Team({one_cpu_thread()})));
  EXPECT_TRUE(exists(kept.tasks.front().result_file));
  EXPECT_THROW(measure(dropped.tasks, Team({one_cpu_thread()})), InputError);
}

/// ctest gives each test a process of its own, which these need.
using GpuFault = NeedsGpu;

TEST_F(GpuFault, IsAnErrorThatNamesTheDeviceAndSparesTheDestructors) {
  const Device device = gpus.devices.back();
  const auto engine = make_engine(device, {4, 4, 4, 4});
  const auto dynamics = engine->dynamics({.beta = 2}, {}, {});
  dynamics->move_links(0.1);
  break_gpu(device.gpu_index);
  EXPECT_THAT([&] { dynamics->kinetic_energy(); },
              testing::ThrowsMessage<DeviceError>(testing::HasSubstr("on GPU " + std::to_string(device.gpu_index))));
  const GpuSurvey now = find_gpus();
  ASSERT_EQ(now.unusable.size(), gpus.unusable.size() + 1);
  EXPECT_THAT(now.unusable.back().reason, testing::HasSubstr("a trial kernel failed"));
}

TEST_F(GpuFault, LetsTheChainsOnHealthyDevicesFinish) {
  if (gpus.devices.size() < 2) GTEST_SKIP() << "there is only one GPU";
  constexpr int kLength = 60;
  const ScratchDirectory here;
  const EnsembleDirectory ensemble{here.path(), with_assignments({}, {{"lattice", "4x4x4x4"},
                                                                      {"beta", "2.4"},
                                                                      {"kappa", "0"},
                                                                      {"chains", "3"},
                                                                      {"steps", "1"},
                                                                      {"thermalize", "0"},
                                                                      {"save-every", "1"},
                                                                      {"trajectories", std::to_string(kLength)}})};
  const std::vector<ChainTask> tasks = chain_tasks({&ensemble, 1}, {});
  const auto claims = claim_chains(tasks, Scope::generate);
  auto job = std::async(std::launch::async, [&] { return generate(tasks, Team({gpus.devices[0], gpus.devices[1]})); });
  while (!exists(ensemble.field(1, 1)))
    ASSERT_EQ(job.wait_for(std::chrono::milliseconds(1)), std::future_status::timeout);
  break_gpu(gpus.devices[1].gpu_index);
  job.wait();
  if (find_gpus().devices.empty()) GTEST_SKIP() << "this driver takes all devices from a process after a fault";

  EXPECT_THAT([&] { job.get(); },
              testing::ThrowsMessage<ComputationError>(testing::ContainsRegex(
                  "^chain 1 [^;]* on GPU " + std::to_string(gpus.devices[1].gpu_index) + "[^;]*$")));
  const auto length = [&](int chain) { return std::ssize(stored_chain(ensemble, chain).history); };
  EXPECT_EQ(length(0), kLength);
  EXPECT_THAT(length(1), testing::AllOf(testing::Gt(0), testing::Lt(kLength)));
  EXPECT_EQ(length(2), kLength);
}

}  // namespace
}  // namespace fugacity
