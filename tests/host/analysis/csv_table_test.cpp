#include "tests/host/analysis/tables.hpp"

namespace fugacity {
namespace {

std::string as_utf16(std::string_view ascii, bool big) {
  std::string bytes;
  for (const char c : ascii) bytes += big ? std::string{'\0', c} : std::string{c, '\0'};
  return bytes;
}

TEST(CsvTable, ReadsWhatSpreadsheetsSave) {
  const std::string plain = "beta,kt,kt_err\n1.7,0.15014,0.00033\n";
  for (const std::string& text : std::vector<std::string>{
           "\xFF\xFE" + as_utf16(plain, false), "\xFE\xFF" + as_utf16(plain, true), as_utf16(plain, false),
           as_utf16(plain, true), "Table II, N_t = 4\r\rBETA, Kt\r1.7, 0.15014(33)\r",
           "\xC4nderung;;\n;;\nbeta;kt;Kt Error;\n1,7;0,15014;0,00033;\n;;\n",
           "beta,kt,kt_err\n-,[1],-\n1.7,0.15014,0.00033\n", "sep=\t\nbeta\tkt\n+1.7\t1.5014(33)e\u22121\n",
           "\"beta\",\"kt\"\n\"1,7\",\"0,15014 \u00B1 0,00033\"\n"}) {
    const CsvTable table = csv_from(text);
    ASSERT_EQ(table.rows(), 1) << text;
    EXPECT_EQ(table.number(0, "beta"), 1.7) << text;
    EXPECT_EQ(table.number(0, "kt"), 0.15014) << text;
    EXPECT_NEAR(table.estimate(0, "kt").error.value(), 0.00033, 1e-15) << text;
  }
}

TEST(CsvTable, NamesTheLineOfWhatIsUnclear) {
  for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
           {"beta;kt\n1.7;1,500\n", "line 2: kt must be a number"},
           {"beta,kt\n4,\"1,232\"\n", "line 2: kt must be a number"},
           {"beta,kt\n1,7,0,15\n", "line 2: 4 cells for 2"},
           {"kt,KT\n1,2\n", "line 1: the column 'KT' occurs twice"},
           {"1.7,0.15\n1.8,0.14\n", "line 1: a header"},
           {"beta,kt\n1.7,\"0.15\n", "line 2: a quote"},
           {"beta,kt,kt_err\n1.7,0.15(1),0.02\n", "two different errors"},
           {"beta,kt\n1.7,0.15(1\n", "must be a number"},
           {std::string("beta,kt\n1.7,0.\0001\n", 17), "line 2: this is not text"}}) {
    EXPECT_THAT([&text = text] { return csv_from(text).estimate(0, "kt"); }, refusal_naming(cause));
  }
  EXPECT_THAT(
      [] {
        csv_from("beta,kapa\n1,2\n").allow_only({"beta", "kappa"});
      },
      refusal_naming("did you mean 'kappa'"));
}

}  // namespace
}  // namespace fugacity
