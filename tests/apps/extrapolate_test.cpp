// `extrapolate`, and the report of several lattices, as a user runs them.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/apps/program.hpp"

namespace fugacity {
namespace {

TEST(Extrapolate, TakesTheFreeGasToItsKnownLimit) {
  const auto limits = Workplace().succeed("extrapolate --free-gas 12,16,20,24,32 --quantity c2").at("limits");
  const auto& last = limits.back();
  EXPECT_EQ(last.at("limit"), "continuum");
  EXPECT_TRUE(last.at("aspect_ratio").is_null());
  EXPECT_NEAR(last.at("value").at("value"), 1, 2 * last.at("value").at("error").get<double>());
  EXPECT_LT(last.at("value").at("error"), 1e-3);
}

TEST(Extrapolate, ReadsATableAndWritesAPageWithTables) {
  const Workplace here;
  std::string table = "lattice t_over_tpc c2\n";
  for (const int nt : {4, 6, 8}) {
    for (const double t : {1.0, 1.3, 1.6, 2.0})
      table += fmt::format("{0}x{0}x{0}x{1} {2:.3f}(1) {3:.6f}(1000)\n", 4 * nt, nt, t, t + 2.0 / (nt * nt));
  }
  write_bytes(here / "scans.txt", table);
  const auto limits = here.succeed("extrapolate scans.txt --at 1.2:1.8:0.3 --tuned-csw -o page").at("limits");
  ASSERT_EQ(limits.size(), 3);
  for (const auto& limit : limits) {
    EXPECT_NEAR(limit.at("value").at("value"), limit.at("temperature"), 1e-5);
    EXPECT_EQ(limit.at("best_form"), "a^2");
    EXPECT_EQ(limit.at("points").size(), 3);
  }
  EXPECT_EQ(occurrences(read_bytes(here / "page/tables/limits.csv"), "continuum"), 3);
  EXPECT_TRUE(exists(here / "page/figures/limits1-c2-continuum.gp"));
  here.expect_error("extrapolate scans.txt --at 2.5", 2, "16x16x16x4 has 1 to 2");
  here.expect_error("extrapolate scans.txt --at 0", 2, "--at");
  here.expect_error("extrapolate scans.txt --free-gas 12", 2, "either");
  here.expect_error("extrapolate --free-gas 12,13", 2, "even N_t");
}

TEST(Extrapolate, TakesTwoMeasuredVolumesAndSaysWhatTheContinuumLacks) {
  const Workplace here;
  const std::string small = "\"$DATA\"/measurements/scan/*_b2.[34]_*";
  const std::string inputs =
      small + " \"$DATA\"/measurements/table_iv/*_k0.134194.h5 \"$DATA\"/measurements/table_iv/*_k0.133395.h5";
  here.expect_error("extrapolate " + small, 2, "infinite volume needs a second");
  const auto output = here.succeed("extrapolate --quantity c2 " + inputs);
  const auto ensembles = here.succeed("report -o report " + inputs).at("ensembles");
  const auto& hottest = output.at("limits").back();
  EXPECT_EQ(hottest.at("temperature"), 3.01);
  EXPECT_EQ(hottest.at("points").at(1).at("statistical"), ensembles.back().at("c2").at("error"));
  // With LT = 2 and 4, the form 1/V adds a seventh of the difference.
  const double larger = ensembles.at(3).at("c2").at("value");
  const double smaller = ensembles.at(1).at("c2").at("value");
  EXPECT_NEAR(hottest.at("fits").at(0).at("value").at("value"), larger + (larger - smaller) / 7, 1e-12);
  EXPECT_THAT(output.at("notes").dump(), testing::HasSubstr("the continuum needs three N_t"));
  for (const char* const file : {"figures/lattices-c2.gp", "figures/limits1-c2-volume.gp",
                                 "figures/scan1-R_12-against-mu.gp", "tables/limits.csv", "tables/cumulant_ratios.csv"})
    EXPECT_TRUE(exists(here / "report" / file)) << file;

  // The usual names stand for the same numbers as the older ones.
  const auto& fluctuations = ensembles.back().at("fluctuations");
  const auto& first = fluctuations.at("cumulant_ratios").at(0);
  int matches = 0;
  for (const auto& row : fluctuations.at("lines")) {
    if (row.at("constraint") != "none" || row.at("mu_baryon") != first.at("mu_baryon")) continue;
    for (const auto& [older, usual] :
         {std::pair{"mean_over_variance", "R_12"}, {"skewness_over_mean", "R_31"}, {"kurtosis", "R_42"}})
      matches += row.at("quantity") == older && row.at("name") == usual && row.at("value") == first.at(usual) ? 1 : 0;
  }
  EXPECT_EQ(matches, 3);
}

}  // namespace
}  // namespace fugacity
