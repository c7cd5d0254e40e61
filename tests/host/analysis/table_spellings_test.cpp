// Tables as lattice people write them, and what must not get lost on the way.
#include <fmt/ranges.h>

#include "host/analysis/baselines/hadron_gas.hpp"
#include "host/analysis/ensembles/couplings_table.hpp"
#include "host/analysis/scale/chiral_fit.hpp"
#include "host/analysis/scale/meson_spectrum.hpp"
#include "host/support/limits.hpp"
#include "tests/host/analysis/tables.hpp"

namespace fugacity {
namespace {

/// What reading a table of meson masses has to say.
std::string spectrum_warnings(const std::string& text) {
  CsvTable table = csv_from(text);
  table.silence();
  Spectrum().add(table);
  return fmt::format("{}", fmt::join(table.warnings(), "\n"));
}

template <class Read>
std::string messages_of(const std::string& text, const Read& read) {
  const ScratchDirectory scratch;
  write_bytes(scratch / "t.csv", text);
  testing::internal::CaptureStderr();
  read(scratch / "t.csv");
  return testing::internal::GetCapturedStderr();
}

TEST(TableLayout, IsFoundInEveryUsualForm) {
  for (const std::string text : {
           "beta kappa mps_a mps_a_err\n1.8 0.14 1.15 0.02\n1.9 0.13 0.9 0.01\n",
           "# beta and kappa of the scan\n#  beta\tkappa   mps_a\n# run 7\n  1.8\t\t0.14  1.15(2)\n\n1.9 0.13 0.90(1) "
           "# new\n",
           "#beta,kappa,mps_a\n1.8,0.14,1.15(2) # old, short\n#1.85,0.135,1.0(1)\n1.9,0.13,0.90(1)\n",
           "Table 2, N_t = 4\nβ    K     m_PS a\n------------------\n1.8  0.14  1.15 ± 0.02\n1.9  0.13  0.90 (1)\n",
           "β K a m_π Δ(a m_π)\n1.8 0.14 1.15 0.02\n1.9 0.13 0.9 0.01\n",
           "# 1:beta 2:K 3:m_PS*a 4:err 5:plaq 6:err\n1.8 0.14 1.15D+00 2D-2 0.5 0.3\n1.9 0.13 0.9 0.01 0.5 0.3\n",
           ",beta,kappa,mps_a,d_mps_a\n0,1.8,0.14,1.15,0.02\n1,1.9,0.13,0.9,0.01\n",
           "   beta  kappa  mps_a  sigma_mps_a\n0   1.8   0.14   1.15         0.02\n1   1.9   0.13   0.90         "
           "0.01\n",
           "\"beta\" \"kappa\" \"mps_a\" \"mps_a.se\"\n\"3\" 1.8 0.14 1.15 0.02\n\"7\" 1.9 0.13 0.9 0.01\n",
           "#;$\\beta$;$\\kappa$;$m_{\\rm PS} a$;±;name\n1;1,8;0,14;1,15;0,02;a b\n2;1,9;0,13;0,9;0,01;c\n",
           "beta\t\tkappa\tmps_a\n1.8\t0.14\t\t1.15(2)\n1.9\t0.13\t0.90(1)\n",
           "beta  note     kappa  mps_a    kc\n1.8            0.14   1.15(2)  0.15\n1.9   new run  0.13   0.90(1)  "
           "0.14\n",
           "beta,kappa,mps_a,mps_a_stat,mps_a_sys\n1.8,0.14,1.15,0.012,0.016\nbeta,kappa,mps_a,mps_a_stat,mps_a_sys\n"
           "1.9,0.13,0.9,0.01,NA\n",
           "# beta, kappa, mps_a, mps_a_err\n1.8 0.14 1.15 0.02\n1.9 0.13 0.9 0.01\n",
           "# beta kappa mps_a mps_a_err\n1.8,0.14,1.15,0.02\n1.9,0.13,0.9,0.01\n",
           "beta ; kappa ; mps_a\n1.8 ; 0.14 ; 1.15(2)\n1.9 ; 0.13 ; 0.90(1)\n",
           "% beta kappa mps_a\n1.8 0.14 1.15(2)\n% 1.85 0.135 1.0(1)\n1.9 0.13 0.90(1)\n",
           "| β | K | m_PS a |\n|:--|---|--:|\n| 1.8 | 0.14 | 1.15(2) |\n| 1.9 | 0.13 | 0.90 ± 0.01 |\n",
           "\\begin{tabular}{lll}\n\\hline\n$\\beta$ & $K$ & $m_{\\rm PS} a$ \\\\ \\hline\n"
           "1.8 & 0.14 & 1.15(2) \\\\\n1.9 & 0.13 & $0.90 \\pm 0.01$\n\\end{tabular}\n",
       }) {
    SCOPED_TRACE(text);
    const CsvTable table = csv_from(text);
    ASSERT_EQ(table.rows(), 2);
    EXPECT_EQ(table.number(0, "beta"), 1.8);
    EXPECT_EQ(table.number(1, "kappa"), 0.13);
    EXPECT_EQ(table.number(0, "mps_a"), 1.15);
    EXPECT_NEAR(table.estimate(0, "mps_a").error.value(), 0.02, 1e-15);
    EXPECT_NEAR(table.estimate(1, "mps_a").error.value(), 0.01, 1e-15);
  }
}

TEST(TableLayout, KnowsTheManualsSymbols) {
  const CsvTable table = csv_from("N_t β_pc K_t K_c m_PS/m_V m_V a m_AWI a T / T_pc r_0/a\n1 2 3 4 5 6 7 8 9\n");
  int expected = 0;
  for (const char* column : {"nt", "beta", "kt", "kc", "mps_over_mv", "mv_a", "mq_awi_a", "t_over_tpc", "r0_over_a"})
    EXPECT_EQ(table.number(0, column), ++expected) << column;
}

TEST(TableLayout, KeepsTheMarkOfShortChains) {
  Spectrum spectrum;
  spectrum.add(csv_from("beta,kappa,mps_a,mv_a,shortfall\n1.8,0.14,1.15(1),1.4(1),5\n1.8,0.143,1.0(1),1.3(1),0\n"));
  const std::vector<SpectrumPoint>& points = spectrum.points.at(1.8);
  EXPECT_EQ(t_over_tpc(points[0], 4).shortfall, 5);
  EXPECT_EQ(t_over_tpc(points[1], 4).shortfall, 0);
  EXPECT_EQ(critical_hopping(points, 1).kappa.shortfall, 5);
  EXPECT_EQ(constant_physics(points, 0.8).kappa.shortfall, 5);
}

TEST(TableLayout, QuestionsAMassWithTheErrorZero) {
  EXPECT_THAT(spectrum_warnings("beta,kappa,mps_a,mv_a,err\n1.8,0.14,1.15(1),1.4,0\n"),
              testing::HasSubstr("mv_a has the error 0"));
}

TEST(TableLayout, GuessesNoPlaceAndDropsNoRow) {
  std::string wide = "beta";
  for (int column = 0; column < kMostTableColumns; ++column) wide += fmt::format(",c{}", column);
  std::string tall = "beta\n";
  for (int row = 0; row <= kMostTableRows; ++row) tall += "1\n";
  for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
           {"beta,kappa\n#DIV/0!,0.14\n1.9,0.13\n", "line 2: beta must be a number, not '#DIV/0!'"},
           {"beta kappa\n#N/A #N/A\n1.9 0.13\n", "line 2: beta must be a number, not '#N/A'"},
           {"beta;kappa\n#####;0.14\n1.9;0.13\n", "line 2: beta must be a number"},
           {"beta t_over_tpc\n1.8 0.93 0.03\n1.9 1.1 0.04\n", "line 2: 3 cells for 2 columns"},
           {"beta kappa mps_a\n1.8 0.14 1.15\n1.9 0.9\n", "line 3: 2 cells for 3 columns"},
           {"# beta kappa\n1.8 0.14\n# kappa beta\n0.13 1.9\n", "line 3: the header is repeated in another order"},
           {"# a scan\n1.8 0.14\n1.9 0.13\n", "line 2: a header"},
           {"β_pc,β_t\n1.8,1.9\n", "both 'β_pc' and 'β_t'"},
           {wide + "\n1,2\n", "too many columns"},
           {tall, "too many rows"},
           {"beta\n" + std::string(kMostLineBytes + 1, '1'), "line 2: the line is too long"}}) {
    EXPECT_THAT([&text = text] { return csv_from(text).number(0, "beta"); }, refusal_naming(cause));
  }
}

TEST(TableReview, NamesEachRowAndErrorThatIsNotUsedAndValuesInOtherUnits) {
  EXPECT_EQ(spectrum_warnings("beta,K,mps_a,mv_a,plaq,plaq_err,name\n2,0.13,1.0(1),1.3(1),0.5,0.1,x\n"), "");
  for (const auto& [text, warning] : std::vector<std::pair<std::string, std::string>>{
           {"beta,kappa,mps_a,mv_a,mv_err\n2,0.13,1,1.3,0.1\n", "'mv_err' is taken as the error of mv_a"},
           {"beta,kappa,mps_a,mv_a,mv_a_eror\n2,0.13,1,1.3,0.1\n", "'mv_a_eror' is not used"},
           {"beta,kappa,mps_a,mv_a,mv_a_err_%\n2,0.13,1,1.3,1\n", "'mv_a_err_%' is not used"},
           {"beta,kappa,mps,mv_a\n2,0.13,1,1.3\n", "'mps' is taken as mps_a"},
           {"beta,kappa,mps_a,mv_a\n2,0.13,1,1.3\n2,0.14,,1.2\n", "line 3: left out"},
           {"beta,kappa,mps_a,mv_a\n2,0.13,600,900\n", "not in MeV"},
           {"beta,kappa,mps_a,mv_a\n-,-,[GeV],[GeV]\n2,0.13,0.6,0.9\n", "not read in [GeV]"},
           {"beta,kappa,mps_a,mv_a\n2,7.5,1,1.3\n", "not 1/K"},
           {"beta,kappa,mps_a,mv_a,mv_a_err\n2,0.13,1,1.3,4\n", "the error of mv_a exceeds"},
           {"beta,kappa,mps_a,mv_a,mps_over_mv\n2,0.13,1,1.3,0.59\n", "is not mps_a / mv_a"}}) {
    EXPECT_THAT(spectrum_warnings(text), testing::HasSubstr(warning));
  }
  EXPECT_THAT([] { spectrum_warnings("beta,kappa,mps_a,mps_over_mv\n2,0.13,1,80\n"); }, refusal_naming("not percent"));

  CsvTable transitions = csv_from("nt,beta,kt,kc\n4,1.8,0.14(1),\n6,1.8,,\n");
  transitions.silence();
  EXPECT_TRUE(transition_points(transitions, {}).empty());
  EXPECT_THAT(transitions.warnings(), testing::ElementsAre(testing::HasSubstr("line 2: left out")));

  const auto temperatures = [](const auto& file) { CouplingsTable::read(file); };
  EXPECT_THAT(messages_of("beta,T/Tc\n1.8,170\n", temperatures), testing::HasSubstr("not T in MeV"));
  EXPECT_THAT(messages_of("beta,T/Tc,spread\n1.8,1,0.1\n", temperatures), testing::HasSubstr("not used: spread"));
  const auto baryons = [](const auto& file) { const HadronGas gas(file); };
  EXPECT_THAT(messages_of("mass_mev,degeneracy\n0.939,4\n", baryons), testing::HasSubstr("GeV"));
  EXPECT_EQ(messages_of("name mass [GeV] g\nN 0.939 4\n", baryons), "");
}

TEST(TableReview, ConvertsMassesThatAreStatedInGeV) {
  const ScratchDirectory scratch;
  write_bytes(scratch / "mev", "mass_mev,degeneracy\n1500,4\n");
  write_bytes(scratch / "gev", "mass_gev,degeneracy\n1.5,4\n");
  EXPECT_EQ(HadronGas(scratch / "gev").f(150), HadronGas(scratch / "mev").f(150));
}

}  // namespace
}  // namespace fugacity
