// The derivatives of ln det M by K and c_SW, from the command line.
#include <gmock/gmock.h>

#include <fstream>

#include "host/io/text/text_file.hpp"
#include "tests/apps/program.hpp"

namespace fugacity {
namespace {

class MeasuredPressure : public testing::Test {
 protected:
  [[nodiscard]] nlohmann::json measured(const std::string& arguments) const {
    return here.succeed(measure + arguments).at("configurations").at(0);
  }

  Workplace here;
  const nlohmann::json exact =
      nlohmann::json::parse(std::ifstream(FUGACITY_DATA_DIR "/reference/actions.json")).at("slopes");
  const std::string measure = "measure \"$DATA/reference/rough_4x4x4x4.nersc\" --kappa " + exact.at("kappa").dump() +
                              " --csw " + exact.at("csw").dump() + " --order 0 --pressure ";
  const std::array<std::string, 2> keys{"d_ln_det_d_kappa", "d_ln_det_d_csw"};
};

TEST_F(MeasuredPressure, IsExactWithExactDilution) {
  const nlohmann::json found = measured("--dilution exact -o out");
  for (const std::string& key : keys) {
    EXPECT_NEAR(found.at(key).get<double>() / exact.at(key).get<double>(), 1, 1e-9) << key;
    EXPECT_EQ(found.at(key + "_error"), 0);
  }
}

TEST_F(MeasuredPressure, OfTheStrangeQuarkIsThatOfOneFlavourWithItsKappa) {
  const std::string kappa = exact.at("kappa").dump();
  const nlohmann::json found =
      here.succeed(replaced(measure, kappa, "0.01") + "--dilution exact -o out --kappa-strange " + kappa)
          .at("configurations")
          .at(0);
  for (const std::string& key : keys)
    EXPECT_NEAR(found.at(key + "_strange").get<double>() / exact.at(key).get<double>(), 1, 1e-9) << key;
}

TEST_F(MeasuredPressure, IsUnbiasedWithNoise) {
  for (const std::string dilution : {"probe1", "probe2"}) {
    const nlohmann::json found = measured("--pressure-noise 100 --pressure-dilution " + dilution + " -o " += dilution);
    for (const std::string& key : keys) {
      const double error = found.at(key + "_error");
      EXPECT_NEAR(found.at(key), exact.at(key), 3.5 * error) << key;
      EXPECT_LT(error, 0.02 * std::abs(exact.at(key).get<double>())) << key;
    }
  }
}

TEST_F(MeasuredPressure, GoesOnFromStoredReplicasOfBothFlavours) {
  const std::string strange = "--kappa-strange 0.12 ";
  EXPECT_TRUE(measured(strange + "--pressure-noise 1 --threads 1 -o steps").at("d_ln_det_d_csw_error").is_null());
  const nlohmann::json in_steps = measured(strange + "--pressure-noise 3 -o steps");
  const nlohmann::json at_once = measured(strange + "--pressure-noise 3 -o once");
  for (const std::string& key : keys) {
    EXPECT_EQ(in_steps.at(key), at_once.at(key));
    EXPECT_EQ(in_steps.at(key + "_strange"), at_once.at(key + "_strange"));
  }
  here.expect_error(measure + strange + "--pressure-dilution probe4 -o steps", 2, "was probe2 and is now probe4");
}

TEST_F(MeasuredPressure, RefusesWhatMakesNoSense) {
  here.expect_error(measure + "--pressure-dilution time -o out", 2, "--pressure-dilution must be");
  here.expect_error(measure + "--pressure-noise 0 -o out", 2, "--pressure-noise must be");
  here.expect_error(measure + "--anisotropy 2 -o out", 2, "--pressure holds only for isotropic lattices");
}

}  // namespace
}  // namespace fugacity
