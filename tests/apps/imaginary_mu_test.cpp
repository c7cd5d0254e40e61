// Imaginary μ through the program.
#include <gmock/gmock.h>

#include "host/io/gauge/gauge_file.hpp"
#include "host/io/hdf5/measurement_file.hpp"
#include "tests/apps/program.hpp"

namespace fugacity {
namespace {

TEST(ImaginaryMuRun, AListMakesAScanThatIsFittedAndDrawn) {
  const Workplace here;
  here.write_tiny_run("name = 'e'\nimaginary_mu = [0, 0.4, 0.8]\n");
  // So small a lattice changes its centre sector unless it is confined.
  const auto run = here.succeed("run run.toml -o out --beta 1.5 --thermalize 20 --trajectories 160 --order 2");
  ASSERT_EQ(run.at("ensembles").size(), 3);
  const auto results = here.succeed("report out -o report");
  const auto& c2 = results.at("continuation").at("coefficients").at(0);
  const auto& at_zero = c2.at("at_zero");
  EXPECT_LT(c2.at("total_error"), at_zero.at("error"));
  EXPECT_NEAR(c2.at("value").at("value"), at_zero.at("value"), 4 * at_zero.at("error").get<double>());
  EXPECT_GT(file_size(here / "report/tables/imaginary_coefficients.csv"), 0);
  EXPECT_THAT(here.attempt("analyze out --full").out, testing::HasSubstr("Coefficients from all theta"));

  here.succeed("pack out/e_theta0.4 -o packed.h5");
  EXPECT_EQ(here.succeed("analyze packed.h5").at("ensembles").at(0).at("density"),
            results.at("ensembles").at(1).at("density"));
}

TEST(ImaginaryMuRun, FieldsRecordItAndMeasureFollowsThem) {
  const Workplace here;
  const std::string generate =
      "generate --lattice 4x4x4x4 --beta 2.4 --kappa 0.11 --thermalize 2 --trajectories 2 --save-every 1 -o out";
  here.succeed(generate + " --imaginary-mu 0.5");
  here.expect_error(generate + " --imaginary-mu 0.6", 2, "0.5");
  here.expect_error(generate + "2 --imaginary-mu 0.5,0.6", 2, "imaginary-mu");
  const std::string measure = "measure out --order 2 --dilution probe1 --noise 2 -o ";
  here.succeed(measure + "own");
  here.succeed(measure + "other --imaginary-mu 0");
  const Measurement own = read_measurement(measurements_below(here / "own").at(0));
  const Measurement other = read_measurement(measurements_below(here / "other").at(0));
  EXPECT_EQ(own.quark.imaginary_mu, 0.5);
  EXPECT_EQ(other.quark.imaginary_mu, 0);
  EXPECT_EQ(other.sea.value_or(QuarkAction{}).imaginary_mu, 0.5);
  EXPECT_NE(own.tiers.at(0).replicas, other.tiers.at(0).replicas);
  EXPECT_EQ(here.succeed("analyze own other").at("ensembles").size(), 2);
}

TEST(ImaginaryMuRun, ATargetIsSharedAmongAllTheta) {
  const Workplace here;
  here.write_tiny_run();
  const std::string run = "run run.toml -o out --beta 1.5 --order 2 --thermalize 20 --trajectories 30 --imaginary-mu ";
  here.expect_error(run + "0,0.5,1.2 --target-error c2=1", 2, "Roberge-Weiss");
  here.expect_error(run + "auto --target-error c2_isospin=1", 2, "takes c2 to c8");
  here.expect_error(run + "0.5 --target-error c2=1", 2, "several give c2 to c8");
  EXPECT_FALSE(exists(here / "out"));
  const auto reached = here.succeed(run + "0,0.4 --target-error c2=0.05");
  EXPECT_LE(reached.at("continuation").at("coefficients").at(0).at("total_error"), 2 * 0.05);
  int longest = 0;
  for (const auto& chain : reached.at("hmc")) longest = std::max<int>(longest, chain.at("trajectories"));
  EXPECT_GT(longest, 30);

  const auto before = here.results("out");
  here.expect_error(run + "0,0.4 --target-error c2=1e-7", 2, "beyond the limits");
  EXPECT_EQ(here.results("out"), before);
}

}  // namespace
}  // namespace fugacity
