// Numbers, symbols and tables as a reader sees them.
#include <gmock/gmock.h>

#include "host/io/text/number_text.hpp"
#include "host/output/findings.hpp"
#include "host/output/formats/notation.hpp"
#include "host/output/formats/tables.hpp"
#include "tests/support/property.hpp"

namespace fugacity {
namespace {

TEST(Notation, BracketsHoldOneOrTwoDigitsOfTheError) {
  EXPECT_EQ(bracket_text({5.4123, 0.0081}), "5.412(8)");
  EXPECT_EQ(bracket_text({4.394, 0.0241}), "4.394(24)");
  EXPECT_EQ(bracket_text({2.21, 1.3}), "2.2(1.3)");
  EXPECT_EQ(bracket_text({-82.8, 491}), "-83(491)");
  EXPECT_EQ(bracket_text({-0.001, 0.5}), "0.0(5)");
  EXPECT_EQ(bracket_text({0.25, {}}), "0.25");
}

TEST(Notation, BracketsReadBackAsTheEstimate) {
  EXPECT_TRUE(holds([] {
    const double error = std::pow(10, *rc::gen::resize(100, rc::gen::inRange(-600, 300)) / 100.0);
    const double value = error * *rc::gen::resize(100, rc::gen::inRange(-99999, 99999)) / 77;
    const Estimate read = parse_estimate(bracket_text({value, error})).value_or(Estimate{});
    RC_ASSERT(std::abs(read.value - value) < 0.15 * error);
    RC_ASSERT(std::abs(read.error.value_or(0) - error) < 0.15 * error);
  }));
}

TEST(Notation, TypesetsSymbolsAndLeavesNamesAlone) {
  EXPECT_EQ(typeset_html("24c_4^I < m_PS"), "24c<sub>4</sub><sup>I</sup> &#60; m<sub>PS</sub>");
  EXPECT_EQ(typeset_html("mu_q/T, m_D,2 and χ_4^B"), "μ<sub>q</sub>/T, m<sub>D,2</sub> and χ<sub>4</sub><sup>B</sup>");
  for (const char* const plain : {"a much tauter line", "t_over_tpc", "x_error", "chi2", "4x6x8x4", "m_", "é^"})
    EXPECT_EQ(typeset_html(plain), plain);
  EXPECT_EQ(typeset_html("8x8x8x4"), "8<sup>3</sup>×4");
  EXPECT_EQ(typeset_html("--bin_size 'm_PS.csv'").find("<sub>"), std::string::npos);
  EXPECT_EQ(typeset_latex("m_PS 5%"), "$m_\\mathrm{PS}$ 5\\%");
}

TEST(Notation, ALatexTableKeepsWhatIsCommonAsAComment) {
  const Records rows{{{"nt", 4}, {"beta", 1.8}, {"c2", Estimate{0.357, 0.02}}},
                     {{"nt", 4}, {"beta", 2.4}, {"c2", Estimate{2.712, 0.004}}}};
  EXPECT_THAT(latex_table(rows, 2), testing::AllOf(testing::StartsWith("% nt = 4\n\\begin{tabular}{rr}"),
                                                   testing::HasSubstr("$2.4$ & $2.712(4)$ \\\\")));
}

TEST(Notation, LabelsStayTextInLatex) {
  EXPECT_EQ(latex_text("$m_q$ 5% é"), R"(\textdollar{}m\_q\textdollar{} 5\% é)");
  EXPECT_EQ(latex_text("πΩ"), R"($\pi \Omega$)");
  const Records rows{{{"line", "m_ud"}, {"c2", 1.0}}, {{"line", "other"}, {"c2", 2.0}}};
  EXPECT_THAT(latex_table(rows, 0), testing::HasSubstr(R"(m\_ud &)"));
}

TEST(Findings, StandOnceWithTheirRowsAndRanges) {
  Findings findings;
  for (const int row : {1, 2, 3, 7}) {
    Diagnostics own;
    own.add({Code::short_chain, row + 5});
    own.add(remark_if(row == 2, Code::single_field));
    findings.add(row, own);
  }
  ASSERT_EQ(findings.size(), 2);
  EXPECT_EQ(findings[0].with_rows(), "rows 1-3, 7: short chain: it must be 6 to 12 times as long");
  EXPECT_EQ(findings[1].row_ranges(), "2");
}

}  // namespace
}  // namespace fugacity
