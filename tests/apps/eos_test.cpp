// `eos` on real ensembles.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <iostream>

#include "host/analysis/baselines/free_gluons.hpp"
#include "tests/apps/program.hpp"

namespace fugacity::eos_command {
namespace {

using testing::HasSubstr;

double value_of(const nlohmann::json& estimate) { return estimate.at("value"); }
double error_of(const nlohmann::json& estimate) { return estimate.at("error"); }

TEST(EosCommand, FindsTheSameLnZAlongTwoPaths) {
  const Workplace here;
  std::ofstream(here.path() / "run.toml") << R"(lattice = "4x4x4x4"
order = 0
pressure = true
pressure_dilution = "probe1"
thermalize = 20
trajectories = 80
save_every = 2
ensemble = [
  {name = "a1", beta = 2.4, csw = 0.5, kappa = 0.08}, {name = "c1", beta = 2.6, csw = 1.5, kappa = 0.08},
  {name = "a2", beta = 2.4, csw = 0.5, kappa = 0.095}, {name = "c2", beta = 2.6, csw = 1.5, kappa = 0.095},
  {name = "a3", beta = 2.4, csw = 0.5, kappa = 0.11}, {name = "c3", beta = 2.6, csw = 1.5, kappa = 0.11},
  {name = "a4", beta = 2.4, csw = 0.5, kappa = 0.125}, {name = "c4", beta = 2.6, csw = 1.5, kappa = 0.125},
  {name = "b1", beta = 2.5, csw = 1.0, kappa = 0.08}, {name = "b4", beta = 2.5, csw = 1.0, kappa = 0.125},
])";
  here.succeed("run run.toml -o r");
  const nlohmann::json first = here.succeed("eos --path r/a1 r/a2 r/a3 r/a4 r/b4 r/c4");
  const nlohmann::json second = here.succeed("eos --path r/a1 r/b1 r/c1 r/c2 r/c3 r/c4");
  const nlohmann::json loop = here.succeed("eos --path r/a1 r/a2 r/a3 r/a4 r/b4 r/c4 r/c3 r/c2 r/c1 r/b1 r/a1");
  const auto up_to = [](const nlohmann::json& found, int point) {
    return value_of(found["path"][point]["ln_z_per_site"]);
  };
  const double error = error_of(loop["ln_z_per_site"]);
  std::cout << first["ln_z_per_site"] << second["ln_z_per_site"] << loop["ln_z_per_site"] << '\n';
  EXPECT_NEAR(up_to(first, 5), up_to(second, 5), 3 * error);
  EXPECT_NEAR(up_to(loop, 10), up_to(first, 5) - up_to(second, 5), 1e-10);
  EXPECT_LT(error, 0.01 * up_to(first, 5));
  // The agreement is no matter of course: the two legs in K differ by far more.
  const double gap = up_to(second, 5) - up_to(second, 2) - up_to(first, 3);
  std::cout << "The legs in K differ by " << gap << '\n';
  EXPECT_GT(std::abs(gap), 8 * error);

  here.expect_error("eos --path r r/a1", 2, "takes one ensemble from each directory");
  here.expect_error("eos r", 2, "there is no hot ensemble");
}

TEST(EosCommand, TakesQuenchedChainsWithoutMeasurements) {
  const Workplace here;
  for (const std::string lattice : {"6x6x6x4", "4x4x4x8"}) {
    for (const std::string beta : {"5.6", "5.8", "6"}) {
      here.succeed(
          fmt::format("generate --gauge-action wilson --kappa 0 --thermalize 20 --trajectories 50 --lattice {0} --beta "
                      "{1} -o q/{0}_{1}",
                      lattice, beta));
    }
  }
  const nlohmann::json bare = here.succeed("eos q");
  EXPECT_TRUE(bare["points"][2]["energy"].is_null());
  EXPECT_EQ(bare["ensembles"][0]["pressure"]["trajectories"], 41);
  std::ofstream(here.path() / "t.csv") << "beta,t_over_tpc\n5.6,0.8\n5.8,1.25\n6,1.8\n";
  const nlohmann::json point = here.succeed("eos q --temperatures t.csv")["points"][2];
  EXPECT_EQ(value_of(point["pressure"]), value_of(bare["points"][2]["pressure"]));
  EXPECT_NEAR(value_of(point["entropy"]), value_of(point["energy"]) + value_of(point["pressure"]), 1e-10);

  // Measuring changes nothing, since the loops of all trajectories count either way.
  here.succeed("measure q/6x6x6x4_6 --order 0 --flow 0.1 -o q/measured");
  EXPECT_EQ(here.succeed("eos q")["points"][2]["pressure"]["value"], bare["points"][2]["pressure"]["value"]);
  here.expect_error("eos q/6*", 2, "no cold ensemble has its couplings");
  here.expect_error("eos q --line-scale r0", 2, "fewer than 3 pairs have the scale r0");
  here.expect_error("eos q --table out.dat", 2, "a table needs temperatures");
  here.expect_error("eos q --temperatures t.csv --table out.dat --table-temperatures 1:2:0.1", 2,
                    "goes only from 0.8 to 1.8");
  here.expect_error("eos q --temperatures t.csv --table out.dat --table-mu 0:1:0.1", 2, "needs sea quarks");
  here.expect_error("eos q --critical-beta 4=7", 2, "the line");
  EXPECT_FALSE(exists(here.path() / "out.dat"));
}

TEST(EosCommand, SaysThatQuarksNeedTheirDerivatives) {
  Workplace().expect_error("eos \"$DATA/measurements/small_scale\"", 2, "measure it with --pressure");
}

TEST(EosCommand, ShowsThePeakAndTheRiseOfTheQuenchedScan) {
  const Workplace here;
  const nlohmann::json found = here.succeed(
      "eos \"$DATA/measurements/quenched_eos\" --critical-beta 4=5.6925,6=5.894 --table out.dat --table-line 1");
  std::vector<nlohmann::json> points;
  std::ranges::copy_if(found["points"], std::back_inserter(points), [](const auto& own) { return own["line"] == 1; });
  // Single points are too noisy to place the peak, so the trace anomaly is averaged over ranges of T/T_c.
  const auto mean_between = [&](double low, double high) {
    double sum = 0;
    int count = 0;
    for (const nlohmann::json& own : points) {
      if (value_of(own["t_over_tpc"]) < low || value_of(own["t_over_tpc"]) > high) continue;
      sum += value_of(own["trace_anomaly"]);
      ++count;
    }
    return sum / count;
  };
  EXPECT_GT(mean_between(1, 1.3), mean_between(0, 0.93) + 1.5);
  EXPECT_GT(mean_between(1, 1.3), mean_between(1.5, 3) + 1.5);
  const double share = value_of(points.back()["pressure"]) / free_gluon_pressure(4, 0);
  EXPECT_THAT(share, testing::AllOf(testing::Gt(0.5), testing::Lt(0.9)));
  EXPECT_THAT(here.shell("cat out.dat").out, HasSubstr("# T mu_B p/T^4"));
  here.expect_error("eos \"$DATA/measurements/quenched_eos\" --table out.dat", 2, "a table holds one line");
}

}  // namespace
}  // namespace fugacity::eos_command
