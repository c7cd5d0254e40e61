// What the commands say about errors that a chain cannot support.
#include <gmock/gmock.h>

#include "tests/apps/program.hpp"

namespace fugacity {
namespace {

TEST(ShortChains, AreMarkedBesideTheNumberInEveryOutput) {
  const Workplace here;
  const std::string data = "\"$DATA/measurements/scan/8x8x8x4_b2.2_k0.13501.h5\"";
  const auto ensemble = here.succeed("report " + data + " -o report").at("ensembles").at(0);
  const int times = ensemble.at("shortfall");
  EXPECT_GE(times, 2);
  EXPECT_EQ(ensemble.at("c2").at("shortfall"), times);
  EXPECT_THAT(ensemble.at("gaussian").at(0).at("shifted").at("flags").dump(), testing::HasSubstr("short_chain"));
  EXPECT_THAT(here.attempt("analyze " + data).out,
              testing::ContainsRegex("short\n1 [^\n]* " + std::to_string(times) + "x\n"));
  EXPECT_THAT(here.attempt("analyze --full " + data).out, testing::ContainsRegex("2c_2 = [^\n]*x too short"));
  EXPECT_THAT(read_bytes(here / "report/index.html"),
              testing::AllOf(testing::HasSubstr(">too short</th>"),
                             testing::HasSubstr(">" + std::to_string(times) + "×</td>")));
  EXPECT_THAT(read_bytes(here / "report/tables/coefficients.csv"), testing::HasSubstr(",shortfall\n"));
}

TEST(ShortChains, ThreeDistantEnsemblesGiveNoTransition) {
  const auto result = Workplace().succeed("analyze \"$DATA/measurements/validation\" --mu 0.4");
  const auto& transition = result.at("transitions").at(0);
  EXPECT_TRUE(transition.at("position").is_null());
  EXPECT_THAT(transition.at("remark").get<std::string>(), testing::HasSubstr("between 1.8 and 1.95"));
  EXPECT_FALSE(result.at("ensembles").at(2).at("c2").contains("shortfall"));
}

TEST(ShortChains, TheHistoriesOfAllTrajectoriesAreFoundFromAnyDirectory) {
  const Workplace here;
  here.write_tiny_run();
  const auto trajectories = [&](const std::string& arguments) -> int {
    return here.succeed(arguments).at("ensembles").at(0).at("trajectories");
  };
  EXPECT_EQ(trajectories("run run.toml -o out --save-every 2 --trajectories 8 --name e"), 7);
  EXPECT_EQ(trajectories("analyze out/e/measurements --skip 1"), 5);
  here.succeed("measure out/e --dilution probe1 --order 2 --noise 2 -o traces");
  EXPECT_EQ(trajectories("analyze traces"), 7);
  EXPECT_EQ(here.shell("cd / && " + Workplace::command("analyze " + (here / "traces").string() + " --json")).json(),
            here.succeed("analyze traces"));
  remove_all(here / "out/e/measurements");
  rename(here / "out", here / "moved");
  EXPECT_EQ(trajectories("analyze traces"), 0);
  EXPECT_EQ(trajectories("analyze traces moved"), 7);
}

}  // namespace
}  // namespace fugacity
