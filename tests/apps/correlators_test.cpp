// Correlators, the scale and conversions through the program.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/apps/program.hpp"

namespace fugacity {
namespace {

TEST(Correlators, AndTracesCanEachBeAddedLater) {
  const Workplace here;
  const std::string measure =
      "measure \"$DATA/reference/rough_4x4x4x6.nersc\" --kappa 0.1 --csw 1 --dilution probe1 --noise 2 ";
  const auto result = [&](const std::string& options) {
    auto entry = here.succeed(measure + options).at("configurations").at(0);
    for (const char* key : {"result", "seconds"}) entry.erase(key);
    return entry;
  };
  const auto at_once = result("--order 2 --correlators --mesons t -o a");
  EXPECT_EQ(at_once.at("sextet").at("12").size(), 2);
  EXPECT_EQ(at_once.at("mesons").at("axial").size(), 6);
  EXPECT_FALSE(result("--order 2 -o b").contains("singlet"));
  EXPECT_EQ(result("--order 0 --correlators --mesons t -o b"), at_once);
  EXPECT_TRUE(result("--order 0 --correlators -o c").at("D").empty());
  EXPECT_EQ(result("--order 2 --mesons t -o c"), at_once);
  here.expect_error(measure + "--order 2 --mesons z -o c", 2, "other axis");
  here.expect_error(measure + "--order 0 -o d", 2, "--correlators");
  here.expect_error(measure + "--correlators --gauge-tol 1e-25 --max-sweeps 1 -o d", 1,
                    "gauge fixing did not converge");
}

TEST(Correlators, GoFromARunFileToTheReportAndTheScale) {
  const Workplace here;
  here.write_tiny_run(
      "correlators = true\nmesons = 't'\n[[ensemble]]\nkappa = 0.1\n[[ensemble]]\nkappa = 0.11\n[[ensemble]]\nkappa = "
      "0.12\n");
  const auto run = here.succeed("run run.toml --lattice 4x4x4x8 --order 0 -o out");
  EXPECT_GT(run.at("ensembles").at(0).at("mesons").at("mps_a").at("value"),
            run.at("ensembles").at(2).at("mesons").at("mps_a").at("value"));
  EXPECT_EQ(run.at("ensembles").at(0).at("heavy_quarks").at("configurations"), 4);
  EXPECT_EQ(run.at("transitions").at(0).at("points"), 3);
  for (const char* file : {"tables/mesons.csv", "tables/free_energies.csv", "tables/summary.tex",
                           "figures/transition1-polyakov-loop.csv", "figures/ensemble1-effective-masses.csv"}) {
    EXPECT_TRUE(exists(here / "out/report" / file)) << file;
  }
  EXPECT_GT(here.succeed("scale kc out").at("points").at(0).at("kc").at("value"), 0.12);
}

TEST(Scale, WritesAScanThatRunAndAnalyzeTake) {
  const Workplace here;
  write_bytes(here / "m.csv",
              "beta;kappa;mps_a;mv_a\n1.9;0.136;1.19(1);1.39(1)\n1.9;0.141;0.73(1);1.04(1)\n2;0.13;1.2(1);1.3(1)\n");
  const auto line = here.succeed("scale lcp m.csv --ratio 0.8 -o scan").at("points");
  EXPECT_NEAR(line.at(0).at("kappa").at("value"), 0.138, 0.001);
  EXPECT_TRUE(line.at(1).at("kappa").is_null());
  here.succeed(
      "run scan/scan.toml --lattice 4x4x4x4 --thermalize 1 --trajectories 1 --save-every 1 --order 0 --correlators -o "
      "out");
  EXPECT_NEAR(here.succeed("analyze out --temperatures scan/temperatures.csv")
                  .at("ensembles")
                  .at(0)
                  .at("t_over_tpc")
                  .at("value"),
              line.at(0).at("t_over_tpc").at("value"), 0.001);
  here.expect_error("scale lcp m.csv --ratio 0.8 -o scan", 2, "exists already");
  EXPECT_NEAR(
      here.succeed("scale chiral-fit \"$DATA/paper/paper_transition.csv\" --nt 6 --mass kappa --beta-range 1.95 2.10")
          .at("beta_ct")
          .at("value"),
      1.840, 0.001);
}

TEST(SharedCorrelators, MatchTheReferenceOnAFieldInCoulombGauge) {
  const std::filesystem::path shared = FUGACITY_SHARED_DIR;
  if (!exists(shared)) GTEST_SKIP() << shared << " is absent";
  const auto reference = nlohmann::json::parse(read_bytes(shared / "reference/correlators.json"));
  // The file was fixed to a divergence of 3e-6. Going on to the default moves the values a little.
  for (const auto& [option, tolerance] : {std::pair{"--gauge-tol 1e-5", 1e-7}, {"", 1e-4}}) {
    const auto found = Workplace()
                           .succeed(fmt::format("measure '{}' --kappa 0 --order 0 --correlators {} -o out",
                                                (shared / reference.at("file").get<std::string>()).string(), option))
                           .at("configurations")
                           .at(0);
    ASSERT_EQ(found.at("singlet").size(), reference.at("by_r2").size());
    for (const auto& distance : reference.at("by_r2").items()) {
      for (const auto& channel : distance.value().items()) {
        for (const int part : {0, 1})
          EXPECT_NEAR(found.at(channel.key()).at(distance.key()).at(part), channel.value().at(part), tolerance);
      }
    }
  }
}

}  // namespace
}  // namespace fugacity
