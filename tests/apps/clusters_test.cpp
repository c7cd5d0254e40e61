// Jobs that are moved, signalled, launched in several ways, or damaged.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <csignal>

#include "tests/apps/program.hpp"

namespace fugacity {
namespace {

using testing::HasSubstr;

const std::string kQuenchedJob = "generate --lattice 4x4x4x4 --beta 2.4 --kappa 0 --thermalize 0 -o out ";

TEST(Clusters, AMovedRunResumesButNotFromAnotherField) {
  const Workplace here;
  const std::string rough = read_bytes(FUGACITY_DATA_DIR "/reference/rough_4x4x4x4.nersc");
  here.write_tiny_run("name = 'e'\nstart = 'start.nersc'\norder = 1\n");
  write_bytes(here / "start.nersc", rough);
  write_bytes(here / "old/start.nersc", rough);
  copy_file(here / "run.toml", here / "old/run.toml");
  const auto run = [&](const std::string& arguments) {
    return here.shell("PATH=/nowhere; " + Workplace::command("run " + arguments));
  };
  ASSERT_EQ(run("old/run.toml -o old/out --trajectories 1").status, 0);
  rename(here / "old", here / "new");
  EXPECT_EQ(run("new/run.toml -o new/out --trajectories 2 --chains 2").status, 0);

  copy_file(here / "new/out/e/chain0_000002.nersc", here / "new/start.nersc",
            std::filesystem::copy_options::overwrite_existing);
  here.expect_error("run new/run.toml -o new/out", 2, "holds another");
  remove(here / "new/start.nersc");
  here.expect_error("run new/run.toml -o new/out --chains 3", 2, "start.nersc");
  EXPECT_EQ(run("new/run.toml -o new/out --trajectories 3 --chains 2").status, 0);
  ASSERT_EQ(run("run.toml -o once --trajectories 3 --chains 2").status, 0);
  EXPECT_EQ(here.results("new/out"), here.results("once"));
}

TEST(Clusters, WarningSignalsStopAJobCleanly) {
  const Workplace here;
  const std::string endless = Workplace::command(kQuenchedJob + "--trajectories 1000000 --save-every 1000 --json");
  std::signal(SIGHUP, SIG_DFL);  // The tests themselves may run under nohup.
  for (const int signal : {SIGUSR1, SIGUSR2, SIGXCPU, SIGHUP}) {
    Process process(here.path(), endless);
    ASSERT_TRUE(process.wait_for_message(" runs chain "));
    process.signal(signal);
    const Outcome outcome = process.finish();
    ASSERT_EQ(outcome.status, 1) << signal;
    EXPECT_EQ(outcome.json().at("finished"), false);
  }
  Process under_nohup(here.path(), "trap '' HUP; " + endless + " --max-time 0.3s");
  ASSERT_TRUE(under_nohup.wait_for_message("Using "));
  under_nohup.signal(SIGHUP);
  EXPECT_EQ(under_nohup.finish().status, 0);
}

TEST(Clusters, ProcessesThatMpiCannotJoinNeedShards) {
  const Workplace here;
  // Open MPI then needs no daemon, and its plug-ins leak memory.
  const auto launch = [&](const std::string& variables, const std::string& more) {
    return here.shell(
        fmt::format("export {} OMPI_MCA_ess_singleton_isolated=1 OMPI_MCA_pml=ob1 OMPI_MCA_btl=self "
                    "ASAN_OPTIONS=detect_leaks=0; {}",
                    variables, Workplace::command(kQuenchedJob + "--chains 2 --trajectories 1 " + more)));
  };
  const std::string srun = "SLURM_STEP_NUM_TASKS=2 SLURM_PROCID=1";
  for (const std::string& variables : {srun, std::string("PMI_SIZE=2")}) {
    const Outcome outcome = launch(variables, "");
    EXPECT_EQ(outcome.status, 2) << outcome.err;
    EXPECT_THAT(outcome.err, HasSubstr("--shard"));
  }
  EXPECT_FALSE(exists(here / "out"));
  EXPECT_EQ(launch(srun, "--shard 1/2").status, 0);
  EXPECT_THAT(here.results("out"), testing::ElementsAre(testing::Key("chain1_000001.nersc")));
}

TEST(Clusters, ChainsNeedNoFileDescriptorEach) {
  const Workplace here;
  const Outcome outcome =
      here.shell("ulimit -n 20; " + Workplace::command(kQuenchedJob + "--chains 24 --trajectories 1"));
  EXPECT_EQ(outcome.status, 0) << outcome.err;
}

TEST(Clusters, StatusNamesDamagedCheckpointsAndGoesOn) {
  const Workplace here;
  here.succeed(kQuenchedJob + "--chains 2 --trajectories 2 --save-every 1");
  EXPECT_TRUE(here.succeed("status out").at("ensembles").at(0).at("damaged_checkpoints").empty());
  resize_file(here / "out/chain0.checkpoint.h5", 5000);
  const Outcome with_spare = here.attempt("status out");
  EXPECT_EQ(with_spare.status, 0);
  EXPECT_THAT(with_spare.out, HasSubstr("damaged checkpoint: out/chain0.checkpoint.h5"));

  resize_file(here / "out/chain0.checkpoint.previous.h5", 0);
  const Outcome without = here.attempt("status out --json");
  EXPECT_EQ(without.status, 1);
  EXPECT_EQ(without.json().at("ensembles").at(0).at("damaged_checkpoints").size(), 2);
  EXPECT_EQ(without.json().at("ensembles").at(0).at("trajectories"), 2);
}

}  // namespace
}  // namespace fugacity
