// What `run` and `status` say of a run, and what `run` finds before its long work.
#include <gmock/gmock.h>

#include <csignal>

#include "tests/apps/program.hpp"

namespace fugacity {
namespace {

using testing::HasSubstr;

TEST(RunState, AScanWaitsForShardsThatHaveNotBegun) {
  const Workplace here;
  here.write_tiny_run("[[ensemble]]\n[[ensemble]]\nbeta = 2.3\n");
  here.succeed("run run.toml -o out --shard 0/2");
  const auto half = here.succeed("status out");
  EXPECT_EQ(half.at("state"), "stopped");
  EXPECT_EQ(half.at("waiting").size(), 1);
  EXPECT_THAT(here.attempt("run run.toml -o out --shard 1/2").out, HasSubstr("Acceptance: "));
  EXPECT_EQ(here.succeed("status out").at("state"), "finished");
}

TEST(RunState, APilotIsRunning) {
  const Workplace here;
  write_bytes(here / "run.toml", "lattice = '8x8x8x4'\nbeta = 2.4\nkappa = 0.13\ntarget_error = 'c2=1'\n");
  Process job(here.path(), Workplace::command("run run.toml -o out"));
  ASSERT_TRUE(job.wait_for_message("ilot"));
  EXPECT_EQ(here.succeed("status out").at("state"), "running");
  job.signal(SIGKILL);
  job.finish();
  EXPECT_EQ(here.succeed("status out").at("state"), "stopped");
}

TEST(RunState, ATargetIsNamedAsReachedOrMissed) {
  const Workplace here;
  here.write_tiny_run("order = 2\n");
  // The confined phase has no slow mode. At β = 2.4 so small a lattice tunnels between the centre sectors, and its
  // chain may be too short for any target until it has 10⁴ trajectories.
  const std::string run = "run run.toml -o out --beta 1 --thermalize 20 --trajectories 40 --target-error ";
  const auto target = here.succeed(run + "c2=10").at("targets").at(0);
  EXPECT_EQ(target.at("reached"), true);
  EXPECT_LT(target.at("error"), 10);
  EXPECT_EQ(here.succeed("status out").at("state"), "finished");

  const Outcome missed = here.attempt(run + "c2=1e-12");
  EXPECT_NE(missed.status, 0);
  EXPECT_THAT(missed.err, HasSubstr("has not reached its target"));
  EXPECT_EQ(here.succeed("status out").at("state"), "stopped");
}

TEST(RunState, ReadsGzippedFieldsAndMissesDeletedOnesAtOnce) {
  const Workplace here;
  here.write_tiny_run("name = 'e'\n");
  here.succeed("run run.toml -o out");
  ASSERT_EQ(here.shell("gzip out/e/*.nersc").status, 0);
  EXPECT_TRUE(here.succeed("run run.toml -o out --flow 0.1").at("ensembles").at(0).contains("flow"));
  remove(here / "out/e/chain0_000002.nersc.gz");
  here.expect_error("run run.toml -o out --flow 0.2 --trajectories 6", 2, "chain0_000002.nersc is gone");
  EXPECT_FALSE(exists(here / "out/e/chain0_000005.nersc"));
}

TEST(RunState, MissesThePapersTablesAtOnce) {
  const Workplace here;
  here.write_tiny_run();
  const Outcome outcome =
      here.shell("mkdir -p bin share/fugacity && cp \"$FUGACITY\" bin && bin/fugacity run run.toml -o out");
  EXPECT_EQ(outcome.status, 2) << outcome.err;
  EXPECT_FALSE(exists(here / "out"));
}

TEST(RunState, AShellFromSrunIsOneProcess) {
  const Workplace here;
  const std::string step =
      "export SLURM_JOB_ID=7 SLURM_STEP_ID=0 SLURM_PROCID=0 SLURM_STEP_NUM_TASKS=4 SLURM_PTY_PORT=1; ";
  const Outcome outcome =
      here.shell(step + Workplace::command(
                            "generate --lattice 4x4x4x4 --beta 2.4 --kappa 0 --thermalize 1 --trajectories 1 -o a"));
  EXPECT_EQ(outcome.status, 0) << outcome.err;
}

}  // namespace
}  // namespace fugacity
