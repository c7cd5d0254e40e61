// The flow, Wilson loops and the condensate, from the command line.
#include <gmock/gmock.h>

#include <fstream>

#include "tests/apps/program.hpp"

namespace fugacity {
namespace {

TEST(ScaleObservables, HaveTheirKeysAndCanBeExtended) {
  const Workplace here;
  const std::string measure = "measure $DATA/reference/rough_4x4x4x6.nersc --kappa 0.11 --csw 1 --flow-step 0.1 ";
  const std::string loops = "--wilson-loops --stout-steps 3 ";
  const std::string all = loops + "--flow 0.5 --condensate --condensate-noise 2 --order 2 --dilution probe1 --noise 2 ";
  here.succeed(measure + "--order 0 --flow 0.2 --condensate --condensate-noise 1 -o steps");
  const auto in_steps = here.succeed(measure + all + "-o steps").at("configurations").at(0);
  const auto at_once = here.succeed(measure + all + "-o once").at("configurations").at(0);
  for (const char* const key : {"flow", "wilson_loops", "wilson_loops_off_axis", "tr_inverse_M", "tr_inverse_M_squared",
                                "tr_inverse_M_derivatives"})
    EXPECT_EQ(in_steps.at(key), at_once.at(key)) << key;
  const auto reference =
      nlohmann::json::parse(std::ifstream(FUGACITY_DATA_DIR "/reference/extensions.json"))["gluons"][0];
  ASSERT_EQ(at_once["flow"].size(), 6);
  for (const char* const key : {"t", "E", "Q"}) EXPECT_NEAR(at_once["flow"][5][key], reference["flow"][5][key], 1e-9);
  EXPECT_NEAR(at_once["wilson_loops"][1][2], reference["wilson_loops"][1][2], 1e-9);
  EXPECT_EQ(at_once["wilson_loops"].size(), 2);

  const std::string again = "measure $DATA/reference/rough_4x4x4x6.nersc --kappa 0.11 --csw 1 --order 0 -o once ";
  here.expect_error(again + "--flow 1", 2, "flow-step was 0.1 and is now 0.05");
  here.expect_error(again + "--wilson-loops", 2, "was 3 x 0.1 and is now 8 x 0.1");
  here.expect_error(again + "--condensate --condensate-dilution probe4", 2, "was probe2 and is now probe4");
  here.expect_error(again + "--condensate --condensate-dilution time", 2, "--condensate-dilution must be");
  here.expect_error(again + "--flow -1", 2, "--flow must be");
  here.expect_error(again + "--flow 1 --flow-step 0", 2, "--flow-step must be");
  EXPECT_THAT(here.attempt(again + "--flow 0.6 --flow-step 0.1").out, testing::HasSubstr("too long for the box"));
}

TEST(ScaleObservables, GoFromARunFileToTheReport) {
  const Workplace here;
  here.write_tiny_run("flow = 0.2\nwilson_loops = true\ncondensate = true\ncondensate_noise = 2\n");
  const auto ensemble = here.succeed("run run.toml -o out").at("ensembles").at(0);
  EXPECT_EQ(ensemble["flow"]["curve"].size(), 5);
  EXPECT_TRUE(ensemble["flow"].at("t0_over_a2").is_null());
  EXPECT_EQ(ensemble["potential"]["points"].size(), 4);
  EXPECT_GT(ensemble["condensate"]["value"]["value"], 1);
  EXPECT_TRUE(ensemble["condensate"]["second_derivative"].contains("value"));
  EXPECT_TRUE(exists(here / "out/report/figures/ensemble1-history-charge.csv"));
  here.expect_error("scale tc out", 2, "no ensemble sets the scale");
  here.expect_error("analyze out --r0-fm 2.5", 2, "--r0-fm must be a length in fm");
}

}  // namespace
}  // namespace fugacity
