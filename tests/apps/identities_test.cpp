// What is stored is checked against what is asked, and nothing drops out or counts twice.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/apps/program.hpp"

namespace fugacity {
namespace {

using testing::HasSubstr;

class Identities : public testing::Test {
 protected:
  void sh(const std::string& command) const { ASSERT_EQ(here.shell(command).status, 0) << command; }
  [[nodiscard]] nlohmann::json ensembles_of(const std::string& paths) const {
    return here.succeed("analyze " + paths).at("ensembles");
  }

  const std::string generate = "generate --lattice 4x4x4x4 --kappa 0 --thermalize 10 --save-every 1 --trajectories ";
  const std::string traces = " --beta 2.4 --kappa 0.11 --order 2 --dilution probe1 --noise 2 ";
  Workplace here;
};

TEST_F(Identities, AChainRefusesAnothersCheckpoint) {
  here.succeed(generate + "2 --beta 2.6 --chains 2 -o a");
  here.succeed(generate + "2 --beta 2.0 -o b");
  sh("cp a/chain0.checkpoint.h5 b && cp a/chain0.checkpoint.h5 a/chain1.checkpoint.h5");
  const auto before = here.results("b");
  here.expect_error(generate + "4 --beta 2.0 -o b", 2, "belongs to another chain");
  here.expect_error(generate + "4 --beta 2.6 --chains 2 -o a", 2, "chain1.checkpoint.h5 belongs to another chain");
  EXPECT_EQ(here.results("b"), before);
}

TEST_F(Identities, EditedSettingsChangeNoChain) {
  here.write_tiny_run("name = 'e'\n");
  here.succeed("run run.toml -o out");
  const auto before = here.results("out");
  for (const char* const edit : {"s/^beta = .*/beta = 2.0/", "s/^thermalize = .*/thermalize = 1/"}) {
    sh(fmt::format("rm -rf copy && cp -r out copy && sed -i '{}' copy/e/settings.toml", edit));
    here.expect_error("run copy/e/settings.toml -o copy --trajectories 6", 2, "settings.toml was edited");
    EXPECT_EQ(here.results("copy"), before);
  }
}

TEST_F(Identities, FieldsWithoutACheckpointAreOverwrittenOnlyByThemselves) {
  here.succeed(generate + "2 --beta 2.4 -o a");
  sh("mkdir b && cp a/*.nersc b");
  here.expect_error(generate + "2 --beta 2.0 -o b", 2, "would be overwritten");
  here.succeed(generate + "2 --beta 2.4 -o b");
  EXPECT_EQ(here.results("b"), here.results("a"));
}

TEST_F(Identities, AReplacedFieldDoesNotComeBack) {
  here.succeed(generate + "5 --beta 2.4 -o own");
  create_directory(here / "cfg");
  for (int n = 1; n <= 4; ++n)
    here.succeed(fmt::format("convert own/chain0_00000{0}.nersc cfg/conf.{0} --format ildg", n));
  here.succeed("measure cfg" + traces + "-o first");
  here.succeed("pack first -o old.h5");
  here.succeed("convert own/chain0_000005.nersc cfg/conf.2 --format ildg --force");
  here.succeed("measure cfg" + traces + "-o second");
  const auto expected = ensembles_of("second").at(0).at("plaquette");
  EXPECT_EQ(ensembles_of("first second").at(0).at("plaquette"), expected);
  here.succeed("measure cfg" + traces + "-o first");
  EXPECT_EQ(ensembles_of("first old.h5").at(0).at("plaquette"), expected);
}

TEST_F(Identities, ADamagedPackFailsPackingAndMarksTheResults) {
  here.succeed("pack \"$DATA/sample\" -o packs/a.h5");
  sh("cp packs/a.h5 packs/cut.h5 && truncate -s -2000 packs/cut.h5");
  here.expect_error("pack packs -o all.h5", 2, "cut.h5");
  const auto ensemble = here.succeed("report packs -o page").at("ensembles").at(0);
  EXPECT_THAT(ensemble.at("doubts").at("damaged_pack").get<std::string>(), HasSubstr("cut.h5"));
  EXPECT_THAT(read_bytes(here / "page/index.html"), HasSubstr("cut.h5"));
}

TEST_F(Identities, AQuenchedStrangeQuarkSplitsNoEnsemble) {
  here.succeed(
      "generate --lattice 4x4x4x4 --beta 2.4 --kappa 0.11 --thermalize 2 --trajectories 4 --save-every 1 -o own");
  here.succeed("measure own" + traces + "-o t");
  const auto alone = ensembles_of("t").at(0);
  here.succeed("measure own/chain0_00000[12].nersc --kappa-strange 0.1" + traces + "-o t");
  const auto both = ensembles_of("t");
  ASSERT_EQ(both.size(), 2);
  EXPECT_EQ(both[0].at("c2"), alone.at("c2"));
  EXPECT_EQ(both[1].at("configurations"), 2);
  EXPECT_EQ(both[1].at("supplement"), true);
}

TEST_F(Identities, TwoRunsHaveDifferentLabels) {
  const auto label = [&](const std::string& seed) {
    here.succeed(generate + "2 --beta 2.4 --seed " + seed + " -o " + seed);
    here.succeed("measure " + seed + " --order 0 --flow 0.05 -o " + seed);
    return ensembles_of(seed + " --samples").at(0).at("samples").at("label");
  };
  EXPECT_NE(label("1"), label("2"));
}

TEST_F(Identities, OneTemperatureForTwoTimeExtentsGetsAWarning) {
  for (const int nt : {4, 6}) {
    here.succeed(
        fmt::format("generate --beta 2.4 --kappa 0 --thermalize 2 --trajectories 1 --lattice 4x4x4x{0} -o {0}", nt));
    here.succeed(fmt::format("measure {0} --order 0 --flow 0.05 -o t/{0}", nt));
  }
  write_bytes(here / "open.csv", "beta,t_over_tpc\n2.4,1.5\n");
  write_bytes(here / "closed.csv", "beta,nt,t_over_tpc\n2.4,4,1.5\n2.4,6,1.0\n");
  EXPECT_THAT(ensembles_of("t --temperatures open.csv").dump(), HasSubstr("one T/T_pc to N_t = 4 and 6"));
  EXPECT_THAT(ensembles_of("t --temperatures closed.csv").dump(), testing::Not(HasSubstr("one T/T_pc")));
}

}  // namespace
}  // namespace fugacity
