// However a run is interrupted or divided, it must end with the same bits.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <csignal>
#include <random>
#include <thread>

#include "host/io/hdf5/measurement_file.hpp"
#include "tests/apps/program.hpp"

namespace fugacity {
namespace {

using testing::HasSubstr;

class Campaign : public testing::Test {
 protected:
  void SetUp() override { here.write_tiny_run(); }

  /// What one uninterrupted process makes of run.toml.
  [[nodiscard]] std::map<std::string, std::string> undisturbed(const std::string& flags = "") const {
    here.succeed("run run.toml -o undisturbed " + flags);
    return here.results("undisturbed");
  }

  Workplace here;
  std::string ensemble = "out/4x4x4x4_b2.4_k0.11/";
};

TEST_F(Campaign, ThreadCountDoesNotMatter) {
  const std::string flags = "--lattice 8x6x6x4 --trajectories 1 ";
  here.succeed("run run.toml -o out --threads 2 " + flags);
  EXPECT_EQ(here.results("out"), undisturbed(flags));
}

TEST_F(Campaign, ShardsDivideTheChainsAndTheConfigurations) {
  const std::string run = "run run.toml -o out --chains 3 --shard ";
  EXPECT_TRUE(here.succeed(run + "1/2").at("ensembles").empty());
  EXPECT_EQ(here.results("out").size(), 2 * 4);
  EXPECT_EQ(here.succeed(run + "0/2").at("ensembles").at(0).at("configurations"), 3 * 4);
  EXPECT_EQ(here.results("out"), undisturbed("--chains 3"));

  const std::string measure = "measure out --dilution probe1 --noise 4 --noise-rest 2 -o traces --shard ";
  for (const char* shard : {"0/2", "1/2"}) EXPECT_EQ(here.succeed(measure + shard).at("configurations").size(), 6);
  EXPECT_EQ(here.results("traces"), here.results(ensemble + "measurements"));
}

TEST_F(Campaign, MpiRanksWithDifferentWorkAreRefused) {
  if (std::string(FUGACITY_MPIEXEC).empty()) GTEST_SKIP() << "built without MPI";
  here.succeed("run run.toml -o out");
  const Outcome outcome = here.shell(fmt::format("{0} {1} --shard 0/2 : {1} --shard 1/2", kLauncher,
                                                 "-n 1 \"$FUGACITY\" measure out --backend cpu --threads 1 -o traces"));
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.err, HasSubstr("see different work"));
}

TEST_F(Campaign, MpiRanksDivideChainsConfigurationsAndSources) {
  if (std::string(FUGACITY_MPIEXEC).empty()) GTEST_SKIP() << "built without MPI";
  const std::string flags = "--chains 3 --trajectories 1 ";
  const Outcome outcome = here.shell(
      fmt::format("{} -n 2 \"$FUGACITY\" run run.toml -o out --backend cpu --threads 1 --json {}", kLauncher, flags));
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_EQ(outcome.json().at("ensembles").at(0).at("configurations"), 3);
  EXPECT_EQ(occurrences(outcome.err, " runs chain "), 3);
  EXPECT_EQ(occurrences(outcome.err, "generate: done"), 2);
  // One whole configuration each, and half of the loose and the full solves in both tiers of the third.
  for (const char* worker : {"worker 0", "worker 1"})
    EXPECT_EQ(occurrences(outcome.err, worker), 1 + 2 * 2) << outcome.err;
  EXPECT_EQ(here.results("out"), undisturbed(flags));
}

TEST_F(Campaign, MpiRanksShareTheDensitiesOfTheCondensateAndTheLines) {
  if (std::string(FUGACITY_MPIEXEC).empty()) GTEST_SKIP() << "built without MPI";
  const std::string flags = "--lattice 14x4x4x4 --trajectories 1 --correlators --condensate --condensate-noise ";
  for (const int replicas : {2, 3}) {
    const Outcome outcome = here.shell(fmt::format(
        "{} -n 2 \"$FUGACITY\" run run.toml -o out --backend cpu --threads 1 --json {}{}", kLauncher, flags, replicas));
    ASSERT_EQ(outcome.status, 0) << outcome.err;
  }
  EXPECT_EQ(here.results("out"), undisturbed(flags + "3"));
}

TEST_F(Campaign, MpiRanksShareThePointSourcesOfTheMesons) {
  if (std::string(FUGACITY_MPIEXEC).empty()) GTEST_SKIP() << "built without MPI";
  for (const std::string flavours : {"", " --kappa-strange 0.1"}) {
    const std::string measure = fmt::format(
        "measure $DATA/reference/rough_4x4x4x6.nersc --beta 2.4 --kappa 0.11 --order 0 --mesons t --meson-sources 3{} "
        "-o ",
        flavours);
    here.succeed(measure + "alone");
    const Outcome outcome =
        here.shell(fmt::format("{} -n 2 \"$FUGACITY\" {}shared --backend cpu --threads 1", kLauncher, measure));
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_THAT(outcome.err, testing::AllOf(HasSubstr("takes 1 of 3 sources"), HasSubstr("takes 2 of 3 sources")));
    const Measurement alone = read_measurement(find_measurement_files(here / "alone").at(0));
    const Measurement shared = read_measurement(find_measurement_files(here / "shared").at(0));
    ASSERT_TRUE(alone.mesons && shared.mesons);
    EXPECT_EQ(shared.mesons->vector, alone.mesons->vector);
    EXPECT_EQ(shared.strange_mesons.kaon.axial, alone.strange_mesons.kaon.axial);
    EXPECT_EQ(shared.strange_mesons.eta.pseudoscalar.size(), flavours.empty() ? 0 : 6);
    for (const char* const directory : {"alone", "shared"}) remove_all(here / directory);
  }
}

TEST_F(Campaign, SurvivesFiftyKills) {
  // Each life lasts for a random part of a few trajectories, and the run grows whenever it comes to its end.
  std::mt19937 generator(1);
  int trajectories = 4;
  const auto flags = [&] { return "--chains 2 --trajectories " + std::to_string(trajectories); };
  const auto start = std::chrono::steady_clock::now();
  here.succeed("run run.toml -o pace");
  const auto pace = std::chrono::steady_clock::now() - start;
  for (int kills = 0; kills < 50;) {
    Process process(here.path(), Workplace::command("run run.toml -o out " + flags()));
    std::this_thread::sleep_for(pace * std::uniform_real_distribution(0.0, 0.6)(generator));
    process.signal(SIGKILL);
    const Outcome outcome = process.finish();
    ASSERT_THAT(outcome.status, testing::AnyOf(0, -SIGKILL)) << outcome.err;
    kills += outcome.status == 0 ? 0 : 1;
    if (outcome.status == 0 || occurrences(outcome.err, " runs chain ") + occurrences(outcome.err, "Measuring") == 0)
      ++trajectories;
  }
  const auto resumed = here.succeed("run run.toml -o out " + flags());
  EXPECT_EQ(here.results("out").size(), 2 * 2 * trajectories);
  EXPECT_EQ(here.results("out"), undisturbed(flags()));
  const auto expected = here.succeed("analyze undisturbed").at("ensembles").at(0);
  for (const char* key : {"c2", "c4", "configurations"})
    EXPECT_EQ(resumed.at("ensembles").at(0).at(key), expected.at(key));
}

TEST_F(Campaign, SignalsAndTheTimeLimitStopCleanlyAndASecondWriterIsRefused) {
  const std::string endless = "run run.toml -o out --json --save-every 50 --trajectories 1000000 ";
  int reached = 0;
  const auto expect_progress = [&](const Outcome& outcome, int status) {
    EXPECT_EQ(outcome.status, status) << outcome.err;
    EXPECT_EQ(outcome.json().at("finished"), false);
    const auto state = here.succeed("status out").at("ensembles").at(0);
    const int now = state.at("trajectories").get<int>() + state.at("thermalization_trajectories").get<int>();
    EXPECT_GT(now, reached);
    reached = now;
  };
  for (const int signal : {SIGINT, SIGTERM}) {
    Process process(here.path(), Workplace::command(endless));
    ASSERT_TRUE(process.wait_for_message(" runs chain "));
    if (signal == SIGINT) here.expect_error(endless, 2, "another process is already working on chain 0");
    process.signal(signal);
    expect_progress(process.finish(), 1);
  }
  expect_progress(here.attempt(endless + "--max-time 1s"), 0);

  const std::string flags = "--save-every 50 --trajectories " + std::to_string(reached + 50);
  here.succeed("run run.toml -o out " + flags);
  EXPECT_EQ(here.results("out"), undisturbed(flags));
}

TEST_F(Campaign, AFailingChainDoesNotHoldUpTheOthers) {
  here.write_tiny_run("[[ensemble]]\nname = 'bad'\nmax_iterations = 1\n[[ensemble]]\nname = 'good'\n");
  here.expect_error("run run.toml -o out", 1, "chain 0 of out/bad: the solver did not converge");
  EXPECT_EQ(here.results("out/good").size(), 4);
}

TEST_F(Campaign, ChangedPhysicsIsRefusedWithTheDifference) {
  here.succeed("run run.toml -o out");
  const auto before = here.results("out");
  here.expect_error("run run.toml -o out --kappa 0.12 --trajectories 9", 2, "kappa was 0.11 and is now 0.12");
  here.expect_error("run run.toml -o out --seed 2", 2, "seed was 1 and is now 2");
  here.expect_error("run run.toml -o out --order 2", 2, "order was 4 and is now 2");
  EXPECT_EQ(here.results("out"), before);
  here.succeed("run " + ensemble + "settings.toml -o again");
  EXPECT_EQ(here.results("again"), before);

  here.write_tiny_run("[[ensemble]]\n[[ensemble]]\nkappa = 0.1\n");
  EXPECT_EQ(here.succeed("run run.toml -o out").at("ensembles").size(), 2);
}

TEST_F(Campaign, ADamagedCheckpointIsNamedAndNotUsed) {
  const auto damage = [&](const std::string& name) { resize_file(here / (ensemble + name), 5000); };
  here.succeed("run run.toml -o out --trajectories 2");
  damage("chain0.checkpoint.h5");
  const Outcome outcome = here.attempt("run run.toml -o out");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.err, HasSubstr("chain0.checkpoint.h5"));
  EXPECT_EQ(here.results("out"), undisturbed());

  damage("chain0.checkpoint.h5");
  damage("chain0.checkpoint.previous.h5");
  here.expect_error("run run.toml -o out --trajectories 6", 2, "chain0.checkpoint.previous.h5");
}

TEST_F(Campaign, AFailedWriteIsAnErrorAndLosesNothing) {
  here.succeed("run run.toml -o out --trajectories 2");
  const auto before = here.results("out");
  // A limit on the file size acts like a full disk.
  const Outcome outcome = here.shell("ulimit -f 100 && " + Workplace::command("run run.toml -o out"));
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.err, HasSubstr("chain0_000003.nersc"));
  EXPECT_EQ(here.results("out"), before);
  here.succeed("run run.toml -o out");
  EXPECT_EQ(here.results("out"), undisturbed());
}

}  // namespace
}  // namespace fugacity
