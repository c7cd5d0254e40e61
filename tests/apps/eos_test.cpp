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
  const nlohmann::json found = here.succeed("eos \"$DATA/measurements/quenched_eos\" --table out.dat --table-line 1");
  for (const auto& [line, time_extent] : {std::pair{1, 4}, {2, 6}}) {
    std::vector<nlohmann::json> points;
    std::ranges::copy_if(found["points"], std::back_inserter(points),
                         [line = line](const auto& own) { return own["line"] == line; });
    const auto anomaly = [](const nlohmann::json& own) { return value_of(own["trace_anomaly"]); };
    const nlohmann::json peak = std::ranges::max(points, {}, anomaly);
    EXPECT_THAT(value_of(peak["t_over_tpc"]), testing::AllOf(testing::Gt(1), testing::Lt(1.2))) << time_extent;
    double below = 0;
    for (const nlohmann::json& own : points) {
      const double temperature = value_of(own["t_over_tpc"]);
      const double error = std::hypot(error_of(own["trace_anomaly"]), error_of(peak["trace_anomaly"]));
      if (temperature < 0.95 || (temperature > 1.4 && temperature < 1.6)) {
        EXPECT_GT(anomaly(peak) - anomaly(own), 2 * error) << own["beta"];
      }
      if (temperature < 1) continue;
      EXPECT_GT(value_of(own["pressure"]), below) << own["beta"];
      below = value_of(own["pressure"]);
    }
    EXPECT_THAT(below / free_gluon_pressure(time_extent, 0), testing::AllOf(testing::Gt(0.5), testing::Lt(0.9)));
  }
  // Boyd et al., hep-lat/9602007, have the transition of N_t = 4 at β = 5.6925(2).
  const nlohmann::json& critical = found["lines"][0]["critical_beta"];
  EXPECT_NEAR(value_of(critical), 5.6925, 2 * error_of(critical));
  EXPECT_THAT(here.shell("cat out.dat").out, HasSubstr("# T mu_B p/T^4"));
  here.expect_error("eos \"$DATA/measurements/quenched_eos\" --table out.dat", 2, "a table holds one line");
}

}  // namespace
}  // namespace fugacity::eos_command
