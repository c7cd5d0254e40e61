// The manual's results, from the stored measurements behind them.
#include <cmath>

#include "host/analysis/results.hpp"
#include "host/analysis/windows/window_results.hpp"
#include "host/io/hdf5/measurement_file.hpp"
#include "tests/apps/manual_tables.hpp"
#include "tests/apps/program.hpp"

namespace fugacity {
namespace {

TEST(Manual, TheTableAtImaginaryMuIsThatOfTheStoredMeasurements) {
  const auto coefficients =
      Workplace().succeed("analyze \"$DATA/measurements/imaginary_mu\"").at("continuation").at("coefficients");
  const std::vector<Row> rows = rows_of("imaginary-mu.md", "Gain");
  ASSERT_EQ(rows.size(), 9);
  for (const Row& row : rows) {
    nlohmann::json at_beta;
    std::ranges::copy_if(coefficients, std::back_inserter(at_beta),
                         [&](const auto& entry) { return entry.at("beta") == std::stod(row[0]); });
    const auto entry = entry_with(at_beta, "quantity", row[2]);
    expect_printed(row[3], {{"value", entry.at("value").at("value")}, {"error", entry.at("total_error")}});
    EXPECT_EQ(entry.at("remark"), "");
    if (row[4].empty()) continue;
    expect_printed(row[4], entry.at("at_zero"));
    expect_printed(row[5], entry.at("paper"));
    EXPECT_LT(std::abs(entry.at("pull").get<double>()), 3);
  }
}

TEST(Manual, TheWindowsPageShowsTheStoredMeasurements) {
  const auto ensembles = Workplace().succeed("analyze \"$DATA/measurements/windows\" --mu 0.5").at("ensembles");
  const std::vector<Row> rows = rows_of("windows.md", "720c_6");
  ASSERT_EQ(rows.size(), ensembles.size());
  for (const Row& row : rows) {
    const auto ensemble = entry_with(ensembles, "configurations", std::stoi(row[3]));
    EXPECT_EQ(ensemble.at("beta"), std::stod(row[0]));
    EXPECT_NEAR(ensemble.at("correlation_length"), std::stod(row[4]), 0.0051);
    expect_printed(row[5], ensemble.at("c2"), 2);
    expect_printed(row[6], ensemble.at("c4"), 24);
    expect_printed(row[7], ensemble.at("c6"), 720);
    expect_printed(row[8], ensemble.at("windows").at("c4").at("whole_volume"), 24);
  }
}

TEST(Manual, TheHeavyQuarksAndTheCondensateShowTheirWindows) {
  const std::string command = "analyze \"$DATA\"/measurements/windows/*_b2.4_* --mu 0.5 --window ";
  const std::array both{Workplace().succeed(command + "auto").at("ensembles").at(0),
                        Workplace().succeed(command + "off").at("ensembles").at(0)};
  const std::vector<Row> of_quarks = rows_of("heavy-quarks.md", "With the window");
  const std::vector<Row> of_condensate = rows_of("condensate.md", "With the window");
  ASSERT_EQ(of_quarks.size(), 6);
  ASSERT_EQ(of_condensate.size(), 2);
  for (std::size_t k = 0; k < both.size(); ++k) {
    for (const Row& row : of_quarks) {
      nlohmann::json of_channel;
      std::ranges::copy_if(both.at(k).at("heavy_quarks").at("fits"), std::back_inserter(of_channel),
                           [&](const auto& fit) { return fit.at("channel") == replaced(row[0], "`", ""); });
      expect_printed(row[2 + k], entry_with(of_channel, "quantity", replaced(row[1], "`", "")).at("value"));
    }
    for (const Row& row : of_condensate)
      expect_printed(row[2 + k], both.at(k).at("condensate").at(replaced(row[0], "`", "")));
  }
}

TEST(Manual, TheResummationStandsBesideTheOtherMethods) {
  const auto ensemble =
      Workplace().succeed("analyze \"$DATA\"/measurements/windows/16x*_b1.8_* --mu 0.6,1,1.4").at("ensembles").at(0);
  const std::vector<Row> rows = rows_of("equation-of-state.md", "Resummed");
  ASSERT_EQ(rows.size(), 3);
  for (const Row& row : rows) {
    const auto at_mu = [&](const char* method) {
      return entry_with(ensemble.at(method), "mu_over_t", std::stod(row[0]));
    };
    expect_printed(row[1], at_mu("resummed").at("delta_p"));
    expect_printed(row[2], at_mu("taylor").at("delta_p"));
    expect_printed(row[3], at_mu("gaussian").at("unshifted").at("delta_p"));
  }
}

// At the start of this chain the step of D_2² at w = 6 lies far below 0, which a fit may take for a fast decay.
TEST(Windows, KeepTheirCorrelationLengthAfterAFluctuationFarOut) {
  const auto files = find_measurement_files(FUGACITY_DATA_DIR "/measurements/windows/16x16x16x4_b1.95_k0.137716.h5");
  std::vector<Measurement> chain;
  for (std::size_t i = 0; i < 54; ++i) {
    chain.push_back(read_measurement(files.at(i)));
    if (chain.size() < 48) continue;
    EXPECT_NEAR(analyze(chain, {}).front().windows.correlation_length, 1, 0.15) << chain.size();
  }
}

TEST(Manual, TheSmallScanGivesItsTransitionLine) {
  const auto line =
      Workplace().succeed("analyze \"$DATA/measurements/small_scale\"").at("scale").at("transition_line").at(0);
  const Row row = rows_of("own-scale.md", "K_t").at(0);
  std::size_t cell = 2;
  for (const char* const key : {"kt", "mps_over_mv", "tpc_over_mv", "kc"}) expect_printed(row[cell++], line.at(key));
}

TEST(Manual, TheColdEnsembleStandsBesideThePapersTableII) {
  const auto ensemble = Workplace().succeed("analyze \"$DATA/measurements/cold\"").at("ensembles").at(0);
  const std::vector<Row> rows = rows_of("scale.md", "Systematic");
  ASSERT_EQ(rows.size(), 5);
  for (const Row& row : rows) {
    const std::string key = replaced(row[1], "`", "");
    const bool is_mass = key.starts_with('m');
    const auto fit = entry_with(is_mass ? ensemble.at("mesons").at("fits") : ensemble.at("potential").at("results"),
                                "quantity", key);
    const auto& ours = fit.at("value");
    const Estimate paper = parse_estimate(row[4]).value();
    const double pull = (ours.at("value").get<double>() - paper.value) /
                        std::hypot(ours.at("error").get<double>(), paper.error.value());
    expect_printed(row[2], ours);
    EXPECT_NEAR(fit.at("systematic").get<double>() / std::stod(row[3]), 1, 0.3) << key;
    expect_pull(row[5], pull);
    EXPECT_LT(std::abs(pull), 3) << key;
  }
}

TEST(Manual, TheTutorialShowsAStoredScanThatIsLongEnough) {
  const Workplace here;
  const auto output = here.succeed("report \"$DATA/measurements/tutorial\" -o report");
  const auto& ensembles = output.at("ensembles");
  const std::vector<Row> rows = rows_of("tutorial.md", "Pull");
  ASSERT_EQ(rows.size(), 12);
  for (const Row& row : rows) {
    const auto ensemble = entry_with(ensembles, "beta", std::stod(row[0]));
    expect_printed(row[2], ensemble.at("polyakov").at(0));
    const auto c2 = entry_with(ensemble.at("paper"), "quantity", "2c_2");
    expect_printed(row[3], c2.at("value"));
    expect_printed(row[4], c2.at("paper"));
    expect_pull(row[5], c2.at("pull"));
    EXPECT_EQ(ensemble.at("shortfall"), 0);
    EXPECT_FALSE(ensemble.at("polyakov_susceptibility").contains("shortfall"));
  }
  const auto& transition = output.at("transitions").at(0);
  expect_printed("1.8749(89)", transition.at("position"));
  EXPECT_EQ(transition.at("remark"), "");
  EXPECT_GT(file_size(here / "report/tables/paper.csv"), 0);
}

}  // namespace
}  // namespace fugacity
