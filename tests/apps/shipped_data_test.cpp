// What the shipped measurements must show, and how the comparison with the paper is summed up. scripts/manual-tables
// checks that the manual prints the same numbers.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "host/analysis/results.hpp"
#include "host/analysis/windows/window_results.hpp"
#include "host/io/hdf5/measurement_file.hpp"
#include "host/io/text/csv_table.hpp"
#include "tests/apps/program.hpp"

namespace fugacity {
namespace {

nlohmann::json entry_with(const nlohmann::json& list, const char* key, const nlohmann::json& value) {
  for (const auto& entry : list) {
    if (entry.at(key) == value) return entry;
  }
  throw std::out_of_range(fmt::format("nothing has {} = {}", key, value.dump()));
}

/// The size of the difference between an estimate of the JSON and a published one, in their combined error.
double size_of_pull(const nlohmann::json& ours, const Estimate& published) {
  return std::abs(ours.at("value").get<double>() - published.value) /
         std::hypot(ours.at("error").get<double>(), published.error.value());
}

TEST(ShippedData, AgreeWithThePapersTableIV) {
  constexpr std::size_t kEnsembles = 25;
  const Workplace here;
  const auto output = here.succeed("report \"$DATA/measurements/table_iv\" -o report");
  for (const auto& ensemble : output.at("ensembles")) EXPECT_EQ(ensemble.at("shortfall"), 0) << ensemble.at("kappa");

  const auto table_iv = entry_with(output.at("paper").at("pulls"), "quantity", "Table IV");
  EXPECT_EQ(table_iv.at("count"), 4 * kEnsembles);
  EXPECT_NEAR(table_iv.at("rms"), 1, 0.3);
  for (const auto& pulls : output.at("paper").at("pulls")) EXPECT_EQ(pulls.at("beyond_3"), 0) << pulls;

  const CsvTable chains(here / "report/tables/chains.csv");
  ASSERT_EQ(chains.rows(), kEnsembles);
  for (std::size_t chain = 0; chain < chains.rows(); ++chain) EXPECT_GE(chains.number(chain, "trajectories"), 500);
}

TEST(ShippedData, GiveAMorePreciseC4ThanThePaperWithWindows) {
  const auto output = Workplace().succeed("analyze \"$DATA/measurements/windows\" --mu 0.6");
  int confined = 0;
  int hot = 0;
  for (const auto& ensemble : output.at("ensembles")) {
    if (ensemble.at("order") == 0) continue;
    const double temperature = ensemble.at("t_over_tpc").at("value");
    if (temperature > 0.95 && temperature < 1.1) continue;
    const auto c4 = entry_with(ensemble.at("paper"), "quantity", "24c_4");
    const double share = temperature < 1 ? 0.1 : 0.5;
    EXPECT_LE(c4.at("value").at("error"), share * c4.at("paper").at("error").get<double>()) << temperature;
    EXPECT_EQ(ensemble.at("shortfall"), 0) << temperature;
    ++(temperature < 1 ? confined : hot);
  }
  EXPECT_EQ(confined, 4);
  EXPECT_GE(hot, 2);
  const auto pulls = entry_with(output.at("paper").at("pulls"), "quantity", "Table IV");
  EXPECT_LT(pulls.at("rms"), 1.5);
  EXPECT_EQ(pulls.at("beyond_3"), 0);
}

TEST(ShippedData, AgreeWithThePaperAtImaginaryMu) {
  const auto coefficients =
      Workplace().succeed("analyze \"$DATA/measurements/imaginary_mu\"").at("continuation").at("coefficients");
  int compared = 0;
  for (const auto& entry : coefficients) {
    if (entry.at("quantity") == "40320c_8") continue;
    EXPECT_EQ(entry.at("remark"), "") << entry;
    if (entry.at("paper").is_null()) continue;
    EXPECT_LT(std::abs(entry.at("pull").get<double>()), 3) << entry;
    ++compared;
  }
  EXPECT_EQ(compared, 6);
}

TEST(ShippedData, AgreeWithThePapersTableIIOnTheColdEnsemble) {
  const auto ensemble = Workplace().succeed("analyze \"$DATA/measurements/cold\"").at("ensembles").at(0);
  const std::map<std::string, Estimate> paper{{"/potential/r0_over_a", {1.94, 0.04}},
                                              {"/potential/sqrt_sigma_a", {0.574, 0.008}},
                                              {"/mesons/mps_a", {1.031, 0.015}},
                                              {"/mesons/mps_over_mv", {0.7905, 0.006}},
                                              {"/mesons/mq_awi_a", {0.1864, 0.0072}}};
  for (const auto& [path, published] : paper)
    EXPECT_LT(size_of_pull(ensemble.at(nlohmann::json::json_pointer(path)), published), 3) << path;
}

TEST(ShippedData, AreLongEnoughForTheTutorial) {
  const Workplace here;
  const auto output = here.succeed("report \"$DATA/measurements/tutorial\" -o report");
  ASSERT_EQ(output.at("ensembles").size(), 12);
  for (const auto& ensemble : output.at("ensembles")) {
    EXPECT_EQ(ensemble.at("shortfall"), 0);
    EXPECT_FALSE(ensemble.at("polyakov_susceptibility").contains("shortfall"));
  }
  const auto& transition = output.at("transitions").at(0);
  EXPECT_NEAR(transition.at("position").at("value"), 1.8749, 0.0005);
  EXPECT_NEAR(transition.at("position").at("error"), 0.0089, 0.0005);
  EXPECT_EQ(transition.at("remark"), "");
  EXPECT_GT(file_size(here / "report/tables/paper.csv"), 0);
}

// At the start of this chain on 16³×4 at β = 1.95, the step of D_2² at w = 6 lies far below 0, which a fit may take for
// a fast decay.
TEST(Windows, KeepTheirCorrelationLengthAfterAFluctuationFarOut) {
  const auto files = find_measurement_files(FUGACITY_DATA_DIR "/../tests/apps/far_fluctuation.h5");
  std::vector<Measurement> chain;
  for (std::size_t i = 0; i < 54; ++i) {
    chain.push_back(read_measurement(files.at(i)));
    if (chain.size() < 48) continue;
    EXPECT_NEAR(analyze(chain, {}).front().windows.correlation_length, 1, 0.15) << chain.size();
  }
}

TEST(Agreement, SumsThePullsAndTheTimesOfTheEnsemblesOnThePapersLattice) {
  const Workplace here;
  const auto output = here.succeed(
      "analyze \"$DATA\"/measurements/imaginary_mu/*[0-9][0-9][0-9].h5 \"$DATA\"/measurements/scan/*b2.4* "
      "--target-error c2=1");
  double squares = 0;
  double hours = 0;
  double hours_for_c2 = 0;
  for (const auto& ensemble : output.at("ensembles")) {
    if (ensemble.at("lattice") != "16x16x16x4") continue;
    for (const auto& row : ensemble.at("paper")) squares += std::pow(row.at("pull").get<double>(), 2);
    const auto& seconds = ensemble.at("seconds");
    const double own = (seconds.at("generating").get<double>() + seconds.at("measuring").get<double>()) / 3600;
    const auto c2 = entry_with(ensemble.at("paper"), "quantity", "2c_2");
    const double ratio = c2.at("value").at("error").get<double>() / c2.at("paper").at("error").get<double>();
    hours += own;
    hours_for_c2 += own * std::max(ratio * ratio, ensemble.at("shortfall").get<double>());
  }
  const auto pulls = entry_with(output.at("paper").at("pulls"), "quantity", "Table IV");
  EXPECT_EQ(pulls.at("count"), 12);
  EXPECT_NEAR(pulls.at("rms"), std::sqrt(squares / 12), 1e-12);
  const auto cost = entry_with(output.at("paper").at("cost"), "quantity", "2c_2");
  EXPECT_NEAR(cost.at("hours"), hours, 1e-9);
  EXPECT_NEAR(cost.at("hours_for_paper_errors"), hours_for_c2, 1e-9);
  EXPECT_GE(output.at("paper").at("cost").at(0).at("hours_for_paper_errors"), hours_for_c2);
}

}  // namespace
}  // namespace fugacity
