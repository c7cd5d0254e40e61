// Runs that choose their own balance and length.
#include <gmock/gmock.h>

#include <csignal>

#include "tests/apps/program.hpp"

namespace fugacity {
namespace {

class TargetError : public testing::Test {
 protected:
  TargetError() {
    write_bytes(here / "run.toml",
                "name = 'e'\nlattice = '6x6x6x4'\nbeta = 2.4\nkappa = 0.1\nthermalize = 20\norder = 2\n");
  }
  Workplace here;
};

TEST_F(TargetError, IsReachedInStagesWithTheSameBitsAfterAnyStop) {
  const std::string run = "run run.toml --trajectories 40 --target-error c2=0.08 ";
  const auto whole = here.succeed(run + "-o whole");
  const auto& result = whole.at("ensembles").at(0);
  EXPECT_LE(result.at("c2").at("error"), 0.08);
  EXPECT_EQ(result.at("shortfall"), 0);
  EXPECT_GT(whole.at("hmc").at(0).at("trajectories"), 40);
  EXPECT_EQ(whole.at("hmc").at(0).at("line_speed"), 2);
  EXPECT_THAT(read_bytes(here / "whole/e/settings.toml"), testing::HasSubstr("dilution = \"probe"));

  EXPECT_EQ(here.succeed(run + "-o parts --max-time 0.01").at("finished"), false);
  Process stopped(here.path(), Workplace::command(run + "-o parts --threads 2"));
  ASSERT_TRUE(stopped.wait_for_message("for its target"));
  stopped.signal(SIGKILL);
  stopped.finish();
  here.succeed(run + "-o parts");
  EXPECT_EQ(here.results("parts"), here.results("whole"));

  // Later commands keep the pilot's choice.
  const int length = whole.at("hmc").at(0).at("trajectories");
  EXPECT_EQ(here.succeed(run + "-o whole").at("hmc").at(0).at("trajectories"), length);
  EXPECT_EQ(here.succeed("run run.toml -o whole --trajectories 40").at("ensembles").at(0).at("c2"), result.at("c2"));

  const auto asked = here.succeed("analyze whole --target-error c2=0.005,c2_isospin=1").at("ensembles").at(0);
  const double factor = std::pow(result.at("c2").at("error").get<double>() / 0.005, 2);
  const double spent =
      asked.at("seconds").at("generating").get<double>() + asked.at("seconds").at("measuring").get<double>();
  EXPECT_NEAR(asked.at("targets").at(0).at("configurations"), factor * result.at("configurations").get<double>(), 1);
  EXPECT_NEAR(asked.at("targets").at(0).at("more_seconds"), (factor - 1) * spent, 1e-6);
  EXPECT_EQ(asked.at("targets").at(1).at("reached"), true);
}

TEST_F(TargetError, ThatCannotBeAimedAtIsRefusedBeforeAnyWork) {
  for (const auto& [flags, cause] : {std::pair{"c2", "such as c2=0.005"},
                                     {"c2=5%", "absolute errors"},
                                     {"c2=0", "above 0"},
                                     {"c_2=0.1", "did you mean 'c2'"},
                                     {"c2=1,C2=2", "twice"},
                                     {"c4=0.1", "needs --order 4"},
                                     {"c2=0.1 --noise 1", "noise replicas"},
                                     {"c2=0.1 --chains 2 --shard 0/2", "in one job"}}) {
    here.expect_error(std::string("run run.toml -o out --target-error ") + flags, 2, cause);
  }
  EXPECT_FALSE(exists(here / "out"));
  here.expect_error("run run.toml -o out --target-error c2=1e-9 --dilution probe1 --save-every 1 --lattice 4x4x4x4", 2,
                    "beyond the limits");
  EXPECT_EQ(here.succeed("status out").at("ensembles").at(0).at("measured_configurations"), 30);
}

TEST_F(TargetError, AStuckChainEndsItsOwnEnsembleButNotTheOthers) {
  write_bytes(here / "scan.toml",
              "lattice = '4x4x4x4'\nbeta = 2.4\nkappa = 0.1\nthermalize = 0\norder = 2\nsave_every = 1\nchains = 2\n"
              "dilution = 'probe1'\ntrajectories = 10\ntarget_error = 'c2=100'\nstart = 'hot'\n"
              "[[ensemble]]\nname = 'stuck'\nsteps = 1\nlength = 3\n"
              "[[ensemble]]\nname = 'sound'\nbeta = 1.2\nsteps = 6\n");
  here.expect_error("run scan.toml -o out", 1, "stuck cannot reach its target: a chain has accepted none");
  EXPECT_EQ(here.succeed("analyze out/sound").at("ensembles").at(0).at("shortfall"), 0);
}

}  // namespace
}  // namespace fugacity
