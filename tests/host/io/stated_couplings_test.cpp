// Couplings in the headers and records of other programs.
#include "host/io/text/stated_couplings.hpp"

#include <gmock/gmock.h>

namespace fugacity {
namespace {

TEST(StatedCouplings, AreFoundInKeysAndInXml) {
  using testing::Pair;
  EXPECT_THAT(
      find_stated_couplings(" plaquette = 0.56\n beta = 3.900000, kappa = 0.160856, mu = 0.001287, c2_rec = 0"),
      testing::ElementsAre(Pair("beta", "3.900000"), Pair("kappa", "0.160856"), Pair("twisted_mass", "0.001287")));
  EXPECT_THAT(find_stated_couplings("<Kappa>0.13</Kappa><Kappa> 0.12</Kappa><anisoP>true</anisoP><xi_0>4.3</xi_0>"),
              testing::ElementsAre(Pair("anisotropy", "4.3"), Pair("kappa", "0.13"), Pair("kappa", "0.12")));
}

TEST(StatedCouplings, LeaveOutWhatSaysNothing) {
  for (const char* text : {"BETA = 0.000000", "FUGACITY_IMAGINARY_MU = 0.3", "beta = unknown", "=",
                           "beta =", "<anisoP>false</anisoP><xi_0>4.3</xi_0>"})
    EXPECT_THAT(find_stated_couplings(text), testing::IsEmpty()) << text;
}

}  // namespace
}  // namespace fugacity
