// The third flavour through the program.
#include <gmock/gmock.h>
#include <fstream>

#include "host/io/hdf5/hdf5.hpp"
#include "host/io/hdf5/measurement_file.hpp"
#include "tests/apps/program.hpp"

namespace fugacity {

namespace {

const std::string kTinyChain =
    "generate --lattice 4x4x4x4 --beta 2.4 --kappa 0.11 --thermalize 2 --trajectories 2 --save-every 1 ";

TEST(StrangeQuark, HasHalfTheExactTracesOfTwoFlavours) {
  const auto reference =
      nlohmann::json::parse(std::ifstream(FUGACITY_DATA_DIR "/reference/extensions.json"))["quarks"][2];
  const auto found = Workplace()
                         .succeed(
                             "measure $DATA/reference/rough_4x4x4x4.nersc --kappa 0.01 --csw 1.6 --kappa-strange 0.128 "
                             "--order 8 --dilution exact --condensate -o out")
                         .at("configurations")
                         .at(0);
  ASSERT_EQ(found.at("D_strange").size(), 8);
  for (int n = 0; n < 8; ++n)
    EXPECT_NEAR(2 * found["D_strange"][n].get<double>() / reference["D"][n].get<double>(), 1, 1e-7) << n;
  EXPECT_NEAR(found.at("tr_inverse_M_strange"), reference["tr_inverse_M"], 1e-6);
}

TEST(StrangeQuark, IsRecordedInFieldsAndMeasurements) {
  const Workplace here;
  EXPECT_GT(
      here.succeed(kTinyChain + "--kappa-strange 0.1 --imaginary-mu 0.3 -o out").at("rational").at(0).at("degree"), 5);
  here.expect_error(kTinyChain + "--imaginary-mu 0.3 -o out", 2, "kappa-strange was 0.1");
  here.expect_error(kTinyChain + "--imaginary-mu 0.3 --kappa-strange 0.1 --quenched-strange -o out", 2,
                    "quenched-strange");
  here.expect_error(kTinyChain + "--kappa-strange 0.3 -o new", 2, "--kappa-strange must be");
  here.expect_error(kTinyChain + "--quenched-strange -o new", 2, "needs --kappa-strange");
  here.expect_error(kTinyChain + "--kappa-strange 0.1 --time-scales 0 -o new", 2, "a list of 2");
  here.expect_error(kTinyChain + "--kappa-strange 0.1 --time-scales 0,2 -o new", 2, "none left out");
  here.expect_error(kTinyChain + "--kappa-strange 0.1 --strange-range 0.9,2 -o narrow", 1,
                    "go on with --strange-range");
  EXPECT_EQ(here.succeed(kTinyChain + "--kappa-strange 0.1 --strange-range 0.01,3 -o narrow").at("trajectories"), 2);
  EXPECT_EQ(here.succeed(kTinyChain + "--kappa-strange 0.1 -o narrow")["rational"][0]["range"][0], 0.01);

  const std::string measure = "measure out --order 2 --dilution probe1 --noise 2 -o ";
  here.succeed(measure + "own");
  here.succeed(measure + "other --kappa-strange 0");
  const Measurement own = read_measurement(measurements_below(here / "own").at(0));
  const Measurement other = read_measurement(measurements_below(here / "other").at(0));
  EXPECT_EQ(own.quark.dynamical_strange(), 0.1);
  EXPECT_FALSE(own.sea);
  EXPECT_EQ(other.sea.value_or(QuarkAction{}).kappa_strange, 0.1);
  for (const char* const directory : {"own", "other"})
    EXPECT_THROW(hdf5::check_format(hdf5::read_file(measurements_below(here / directory).at(0)), "fugacity-traces", 2),
                 InputError);
  EXPECT_EQ(here.succeed("analyze own other").at("ensembles").size(), 2);
}

TEST(StrangeQuark, IsQuenchedOnTwoFlavourFieldsAndCanBeAddedLater) {
  const Workplace here;
  here.succeed(kTinyChain + "-o out");
  const std::string measure =
      "measure out --order 2 --dilution probe1 --noise 2 --mesons t --condensate --condensate-noise 1 -o ";
  here.succeed(measure + "steps");
  const auto light = here.succeed("analyze steps").at("ensembles").at(0);
  const auto in_steps = here.succeed(measure + "steps --kappa-strange 0.11").at("configurations").at(0);
  const auto at_once = here.succeed(measure + "once --kappa-strange 0.11").at("configurations").at(0);
  for (const char* const key : {"D", "D_strange", "mesons_kaon", "tr_inverse_M_strange"})
    EXPECT_EQ(in_steps.at(key), at_once.at(key)) << key;
  // Equal noise would bias the products of the two.
  EXPECT_GT(std::abs(at_once["D"][0].get<double>() - 2 * at_once["D_strange"][0].get<double>()), 1e-3);
  here.expect_error(measure + "steps --kappa-strange 0.1", 2, "kappa_strange was 0.11");
  here.succeed("measure out --order 2 --dilution probe1 --noise 3 -o more");
  here.succeed("measure out --order 2 --dilution probe1 --noise 1 --kappa-strange 0.11 -o more");
  EXPECT_EQ(read_measurement(measurements_below(here / "more").at(0)).strange_tiers.at(0).replicas.size(), 3);
  EXPECT_EQ(here.succeed(measure + "steps").at("configurations").at(0).at("D_strange"), at_once["D_strange"]);

  const auto both = here.succeed("analyze steps").at("ensembles").at(0);
  EXPECT_EQ(both.at("quenched_strange"), 1);
  EXPECT_EQ(both.at("c2"), light.at("c2"));
  EXPECT_NEAR(light["fluctuations"]["BQS"]["200"]["value"], light["c2"]["value"].get<double>() * 2 / 9, 1e-12);
  EXPECT_FALSE(light["fluctuations"]["BQS"].contains("002"));
  EXPECT_THAT(here.attempt("analyze steps").out, testing::HasSubstr("the strange quark is quenched"));
}

TEST(StrangeQuark, GoesFromARunFileToTheReport) {
  const Workplace here;
  here.write_tiny_run(
      "kappa_strange = 0.1\ncondensate = true\ncondensate_noise = 2\nmesons = 't'\n"
      "ensemble = [{beta = 2.2}, {beta = 2.4}]\n");
  const auto ensemble = here.succeed("run run.toml -o out").at("ensembles").at(0);
  EXPECT_NEAR(ensemble["fluctuations"]["BQS"]["200"]["value"], ensemble["c2"]["value"].get<double>() * 2 / 9, 1e-10);
  EXPECT_GT(ensemble["fluctuations"]["ratios"]["C_BS"]["value"], 0);
  EXPECT_GT(ensemble["condensate_strange"]["value"]["value"], 1);
  EXPECT_TRUE(ensemble.contains("strange_mesons"));
  EXPECT_FALSE(ensemble.contains("chi_u2d0"));
  EXPECT_TRUE(exists(here / "out/report/figures/scan1-neutral-mu_S.csv"));
  here.succeed("pack out -o packed.h5");
  EXPECT_EQ(here.succeed("analyze packed.h5").at("ensembles").at(0).at("fluctuations"), ensemble["fluctuations"]);
  here.expect_error("analyze out --charge-ratio 40", 2, "--charge-ratio must be");
}

}  // namespace

}  // namespace fugacity
