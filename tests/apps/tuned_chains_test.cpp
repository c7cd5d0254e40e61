// What a chain chooses for itself survives a resume, and never replaces what a user or an earlier release fixed.
#include <gmock/gmock.h>

#include "tests/apps/program.hpp"

namespace fugacity {
namespace {

TEST(TunedChains, ResumeWithTheShiftThatTheyChose) {
  const Workplace here;
  const std::string light = "generate --lattice 4x4x4x4 --beta 1.5 --kappa 0.15029 --thermalize 30 --save-every 1 ";
  EXPECT_EQ(here.succeed(light + "-o whole --trajectories 2").at("hasenbusch"), nlohmann::json({0.02, 0.15}));
  here.succeed(light + "-o parts --trajectories 1");
  here.succeed(light + "-o parts --trajectories 2 --check-reversibility 1");
  EXPECT_EQ(here.results("parts"), here.results("whole"));
}

TEST(TunedChains, ADirectoryWithTheFormerDefaultsKeepsThemAlsoForNewChains) {
  const Workplace here;
  const std::string generate = "generate --lattice 4x4x4x4 --beta 2.4 --kappa 0.13 --thermalize 2 --save-every 1 ";
  const std::string former = " --gauge-steps 1 --hasenbusch '' --force-tol 1e-6 --action-tol 1e-10";
  here.succeed(generate + "-o old --trajectories 1" + former);
  const auto resumed = here.succeed(generate + "-o old --trajectories 2 --chains 2");
  EXPECT_EQ(resumed.at("force_tol"), 1e-6);
  EXPECT_EQ(resumed.at("action_tol"), 1e-10);
  here.succeed(generate + "-o whole --trajectories 2 --chains 2" + former);
  EXPECT_EQ(here.results("old"), here.results("whole"));

  EXPECT_GT(here.succeed(generate + "-o new --trajectories 1").at("force_tol"), 1e-6);
  here.expect_error(generate + "-o new --trajectories 2 --force-tol 1e-6", 2, "force-tol was the default");
}

TEST(TunedChains, ChooseTheirGaugeIntegratorUnlessTheirDirectoryHasOne) {
  const Workplace here;
  const std::string generate = "generate --lattice 6x6x6x4 --beta 2.4 --kappa 0.12 --thermalize 20 --save-every 1 ";
  here.succeed(generate + "-o old --trajectories 1 --gauge-integrator omf2");
  EXPECT_EQ(here.succeed(generate + "-o old --trajectories 2").at("gauge_integrator"), "omf2");

  EXPECT_EQ(here.succeed(generate + "-o whole --trajectories 10").at("gauge_integrator"), "force-gradient");
  here.succeed(generate + "-o parts --trajectories 9");
  here.succeed(generate + "-o parts --trajectories 10");
  EXPECT_EQ(here.results("parts"), here.results("whole"));
}

TEST(TunedChains, KeepTheirLineSpeedAndADirectoryWithoutOneHasOrdinaryMomenta) {
  const Workplace here;
  const std::string generate = "generate --lattice 6x6x6x4 --beta 2.4 --kappa 0 --thermalize 2 --save-every 1 ";
  here.succeed(generate + "-o new --trajectories 1 --line-speed 2");
  EXPECT_EQ(here.succeed(generate + "-o new --trajectories 2").at("line_speed"), 2);
  here.expect_error(generate + "-o new --trajectories 2 --line-speed 3", 2, "line-speed was 2 and is now 3");
  here.expect_error(generate + "-o slow --trajectories 2 --line-speed 0.5", 2, "0, or from 1 to 10");

  here.succeed(generate + "-o old --trajectories 1");
  ASSERT_EQ(here.shell("sed -i /line_speed/d old/settings.toml").status, 0);
  here.succeed(generate + "-o old --trajectories 2 --chains 2 --threads 2");
  here.succeed(generate + "-o whole --trajectories 2 --chains 2 --line-speed 0");
  EXPECT_EQ(here.results("old"), here.results("whole"));
}

}  // namespace
}  // namespace fugacity
