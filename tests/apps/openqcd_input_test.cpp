// `measure` takes the action from the input file of openQCD or openQCD-FASTSUM.
#include <gmock/gmock.h>

#include "tests/apps/program.hpp"
#include "tests/host/io/openqcd_inputs.hpp"

namespace fugacity {
namespace {

class MeasureWithInput : public testing::Test {
 protected:
  MeasureWithInput() { here.succeed("convert \"$DATA/reference/rough_4x4x4x4.nersc\" cnfg/runn1 --format openqcd"); }
  /// The arguments for a measurement with this input file.
  [[nodiscard]] std::string with_input(const std::string& text) const {
    write_bytes(here / "run.in", text);
    return measure + "--openqcd-input run.in ";
  }

  Workplace here;
  std::string measure = "measure cnfg --order 2 --dilution probe1 --noise 2 ";
};

TEST_F(MeasureWithInput, GivesTheTracesOfTheSameFlags) {
  const auto by_file = here.succeed(with_input(gen2_input()) + "-o a").at("configurations").at(0);
  const std::string flags =
      "--beta 1.5 --gauge-action symanzik --tadpole 0.73356648935927 --anisotropy 4.3 --quark-speed 1.265 --kappa "
      "0.278 "
      "--kappa-strange 0.276509 --csw-space 1.58932722549812 --csw-time 0.902783591772098 --quark-stout-steps 2 "
      "--quark-stout-rho 0.14 --quark-stout-directions space ";
  const auto by_flags = here.succeed(measure + flags + "-o b").at("configurations").at(0);
  EXPECT_EQ(by_file.at("D"), by_flags.at("D"));
  EXPECT_EQ(by_file.at("D_strange"), by_flags.at("D_strange"));
  // Flags that agree do no harm, and the stored couplings are the same.
  EXPECT_EQ(here.succeed(with_input(gen2_input()) + flags + "--dry-run -o b").at("to_measure"), 0);
}

TEST_F(MeasureWithInput, RefusesSettingsAndHeadersThatContradictIt) {
  const std::string command = with_input(gen2_input()) + "-o a ";
  for (const std::string flag :
       {"--beta 1.6", "--kappa 0.27831", "--kappa-strange 0", "--quenched-strange", "--csw 1", "--csw-time 1",
        "--csw-space 1", "--gauge-action iwasaki", "--c1 0", "--tadpole 1", "--anisotropy 3.5", "--quark-speed 1",
        "--quark-stout-steps 0", "--quark-stout-rho 0.1", "--quark-stout-directions all", "--imaginary-mu 0.3"}) {
    here.expect_error(command + flag, 2, "contradict run.in");
  }
  here.expect_error(with_input(plain_input({{"type   3", "type 0"}})) + "-o a", 2, "open boundaries");
  here.succeed("generate --lattice 4x4x4x4 --beta 2.4 --kappa 0 --thermalize 0 --trajectories 1 -o cnfg/own");
  here.expect_error(with_input(plain_input()) + "-o a", 2, "was not generated with the action of run.in");
  EXPECT_FALSE(exists(here / "a"));
}

TEST_F(MeasureWithInput, TakesValenceQuarksThatTheSeaLacks) {
  const std::string two = with_input(plain_input({{"0 1 2 3 4", "0 1 2"}})) + "--kappa-strange 0.12 -o a";
  here.expect_error(two, 2, "without --quenched-strange");
  EXPECT_EQ(here.succeed(two + " --quenched-strange").at("configurations").at(0).at("quenched_strange"), true);
  const Outcome quenched = here.attempt(with_input(plain_input({{"0 1 2 3 4", "0"}})) + "--kappa 0.12 --csw 1 -o b");
  EXPECT_EQ(quenched.status, 0);
  EXPECT_THAT(quenched.err, testing::HasSubstr("on fields generated with 0"));
}

TEST_F(MeasureWithInput, TellsTheAnalysisThatARegulatorNeedsWeights) {
  here.succeed(with_input(plain_input({{"imu     0 1", "imu 2 1"}})) + "-o a");
  const auto ensemble = here.succeed("analyze a").at("ensembles").at(0);
  EXPECT_THAT(ensemble.at("doubts").at("twisted_mass_regulator"), testing::HasSubstr("regulator 0.01"));
  EXPECT_THAT(ensemble.at("diagnostics").dump(), testing::HasSubstr("rational_approximation"));
  EXPECT_THAT(ensemble.at("diagnostics").dump(), testing::Not(testing::HasSubstr("unstated_flavours")));
  write_bytes(here / "factors.csv", "trajectory,weight\n1,0.9\n");
  EXPECT_FALSE(here.succeed("analyze a --weights factors.csv")
                   .at("ensembles")
                   .at(0)
                   .at("doubts")
                   .contains("twisted_mass_regulator"));
}

}  // namespace
}  // namespace fugacity
