#include <gmock/gmock.h>

#include "tests/host/analysis/synthetic.hpp"
#include "tests/support/scratch_directory.hpp"

namespace fugacity::synthetic {
namespace {

CouplingsTable table_from(std::string_view text) {
  const ScratchDirectory scratch;
  write_bytes(scratch / "t.csv", text);
  return CouplingsTable::read(scratch / "t.csv");
}

TEST(CouplingsTable, KnowsThePapersEnsemblesOnlyWithItsAction) {
  const CouplingsTable paper = CouplingsTable::of_paper();
  const Couplings ours{Extents(6, 6, 6, 4), 1.8, {0.141139, 1.6038}};
  const TabulatedPoint point = paper.find(ours).value();
  EXPECT_EQ(point.line, "m_PS/m_V = 0.80");
  EXPECT_EQ(point.t_over_tpc.value, 0.93);
  EXPECT_DOUBLE_EQ(point.published.at("c4_isospin").value, 1.94 / 24);
  EXPECT_NEAR(paper.shifted_temperature(point, {-0.1, 0}).value, 0.84, 1e-12);

  std::vector others(5, ours);
  others[0].extents = Extents(6, 6, 6, 6);
  others[1].beta.reset();
  others[2].quark.kappa += 1e-6;
  others[3].quark.csw = 1;
  others[4].c1 = 0;
  for (const Couplings& other : others) EXPECT_FALSE(paper.find(other)) << other.to_string();
}

TEST(CouplingsTable, InterpolatesAlongOneLine) {
  const CouplingsTable table = table_from(
      "\xEF\xBB\xBF# comment\r\nbeta, t_over_tpc,t_over_tpc_err,kappa,line\r\n"
      "2.5,2,,0.12,\"a, b\"\r\n\r\n2.0,1,0.03,0.13,\"a, b\"\r\n2.0,7,,0.14,c\r\n");
  const TabulatedPoint point = table.find({Extents(), 2.0, {0.13, 1}}).value();
  const Estimate shifted = table.shifted_temperature(point, {-0.1, 0.02});
  EXPECT_EQ(point.line, "a, b");
  EXPECT_NEAR(shifted.value, 0.8, 1e-12);
  EXPECT_NEAR(shifted.error.value(), 0.05, 1e-12);
  EXPECT_TRUE(std::isnan(table.shifted_temperature(table.find({Extents(), 2.0, {0.14, 1}}).value(), {}).value));
}

TEST(CouplingsTable, TellsApartTheRowsOfOneBeta) {
  const std::string rows = "2,0.13,0.8,1.0\n2,0.14,0.65,1.2\n2.1,0.129,0.8,1.4\n2.1,0.139,0.65,NaN\n2,0.13,0.8,1.0\n";
  const Couplings ensemble{Extents(), 2.0, {0.13, 1}};
  const CouplingsTable by_ratio = table_from("beta,kappa,mps_over_mv,t_over_tpc\n" + rows);
  EXPECT_NEAR(by_ratio.shifted_temperature(by_ratio.find(ensemble).value(), {0.05, 0}).value, 1.2, 1e-12);
  const CouplingsTable by_kappa = table_from("beta,kappa,other,t_over_tpc\n" + rows);
  EXPECT_EQ(by_kappa.find(ensemble).value().t_over_tpc.value, 1);
  EXPECT_TRUE(std::isnan(by_kappa.shifted_temperature(by_kappa.find(ensemble).value(), {0.05, 0}).value));
}

TEST(CouplingsTable, NamesWhatIsWrongWithAFile) {
  for (const auto& [text, cause] :
       std::map<std::string, std::string>{{"beta,t_over_tpc\n", "a header and a row"},
                                          {"beta\n2\n", "no column 't_over_tpc'"},
                                          {"beta,t_over_tpc,kapa\n2,1,1\n", "'kapa'"},
                                          {"beta,t_over_tpc\n2,1\n\n2.1\n", "line 4: 1 cells"},
                                          {"beta,t_over_tpc\n2,1x\n", "line 2: t_over_tpc must be a number"},
                                          {"beta,t_over_tpc\n2,-1\n", "above 0"},
                                          {"beta,t_over_tpc,nt\n2,1,4.5\n", "nt must"},
                                          {"beta,t_over_tpc\n2,1\n2,2\n", "twice"},
                                          {"beta,t_over_tpc,line\n2,1,a\n2,2,b\n", "several rows"}}) {
    const auto use = [&file = text] { return table_from(file).find({Extents(), 2.0, {}}); };
    EXPECT_THAT(use, testing::ThrowsMessage<InputError>(testing::HasSubstr(cause)));
  }
}

}  // namespace
}  // namespace fugacity::synthetic
