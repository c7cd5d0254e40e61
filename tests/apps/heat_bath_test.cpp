// Quenched chains by the heat bath.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>

#include "tests/apps/program.hpp"

namespace fugacity::heat_bath_command {
namespace {

using testing::HasSubstr;
using testing::Not;

const std::string kQuenched = "generate --lattice 4x4x4x4 --kappa 0 --gauge-action wilson --save-every 5000 ";

TEST(HeatBathCommand, AgreesWithHmcWithAndWithoutAnAnisotropy) {
  const Workplace here;
  for (const auto& [name, action] : {std::pair<std::string, std::string>{"isotropic", "--beta 6.5"},
                                     {"anisotropic", "--beta 5.5 --tadpole 0.9 --anisotropy 2"}}) {
    const std::string command = fmt::format("{}{} --trajectories 1500 -o {}", kQuenched, action, name);
    const auto by_hmc = here.succeed(command + "_hmc").at("plaquette");
    const auto by_heat_bath = here.succeed(command + " --heat-bath 1 --overrelaxation 2").at("plaquette");
    const double error = std::hypot(by_hmc.at("error").get<double>(), by_heat_bath.at("error").get<double>());
    EXPECT_LT(error, 1e-3) << name;
    EXPECT_NEAR(by_heat_bath.at("value"), by_hmc.at("value"), 3 * error) << name;
  }
}

TEST(HeatBathCommand, ResumesWithTheSameBitsOnAnyThreads) {
  const Workplace here;
  const std::string command = kQuenched + "--beta 5.7 --heat-bath 2 --thermalize 2 ";
  const auto whole = here.succeed(command + "--trajectories 6 -o whole");
  here.succeed(command + "--trajectories 3 -o parts");
  const auto resumed = here.succeed(command + "--trajectories 6 --threads 2 -o parts");
  EXPECT_EQ(resumed.at("plaquette"), whole.at("plaquette"));
  EXPECT_EQ(resumed.at("polyakov"), whole.at("polyakov"));
  EXPECT_EQ(whole.at("heat_bath"), 2);
  EXPECT_EQ(whole.at("acceptance"), nullptr);
  EXPECT_THAT(whole.at("warnings"), testing::IsEmpty());
  here.expect_error(command + "--trajectories 7 --overrelaxation 1 -o parts", 2, "overrelaxation");
  here.expect_error(kQuenched + "--beta 5.7 --thermalize 2 --trajectories 7 -o parts", 2, "heat");
}

TEST(HeatBathCommand, RunsAndIsForeseen) {
  const Workplace here;
  here.write_tiny_run();
  const std::string command = "run run.toml --kappa 0 --gauge-action wilson --heat-bath 1 --order 0 --flow 0.1 -o out";
  EXPECT_GT(here.succeed(command + " --dry-run").at("generate_seconds"), 0);
  const Outcome outcome = here.attempt(command);
  EXPECT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_THAT(outcome.out, Not(HasSubstr("Acceptance")));
  EXPECT_THAT(here.shell("ls out/report/figures").out,
              testing::AllOf(HasSubstr("plaquette"), Not(HasSubstr("delta-h"))));
  EXPECT_THAT(here.attempt("status out --full").out, HasSubstr("heat bath"));
}

TEST(HeatBathCommand, NamesWhatItCannotDo) {
  const Workplace here;
  const std::string command = "generate --lattice 4x4x4x4 --beta 5.7 --thermalize 10 --trajectories 1 ";
  here.expect_error(command + "--heat-bath 1 --kappa 0.1 --csw 1 --gauge-action wilson -o a", 2, "unless --kappa is 0");
  here.expect_error(command + "--heat-bath 1 --kappa 0 -o a", 2, "unless --gauge-action is wilson");
  here.expect_error(command + "--heat-bath -1 --kappa 0 -o a", 2, "0 or more");
  EXPECT_THAT(here.attempt(command + "--heat-bath 1 --kappa 0 --c1 0 --steps 3 -o b").err,
              HasSubstr("--steps has no effect"));
  EXPECT_THAT(here.attempt(command + "--overrelaxation 1 --kappa 0 -o c").err,
              HasSubstr("--overrelaxation has no effect"));
}

}  // namespace
}  // namespace fugacity::heat_bath_command
