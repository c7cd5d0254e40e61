// The manual's results, from the stored measurements behind them.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>
#include <set>
#include <sstream>

#include "host/io/text/number_text.hpp"
#include "host/io/text/text_file.hpp"
#include "tests/apps/program.hpp"

namespace fugacity {
namespace {

using Row = std::vector<std::string>;

/// The rows of a page's tables that have so many cells and begin with a number, which is β.
std::vector<Row> rows_of(const std::string& page, std::size_t cells) {
  std::vector<Row> rows;
  for (const std::string& line : read_lines(FUGACITY_DATA_DIR "/../docs/" + page)) {
    if (!line.starts_with('|')) continue;
    std::istringstream stream(line.substr(1));
    Row row;
    for (std::string cell; std::getline(stream, cell, '|');) row.emplace_back(trimmed(cell));
    if (row.size() == cells && parse_estimate(row[0])) rows.push_back(row);
  }
  return rows;
}

nlohmann::json entry_with(const nlohmann::json& list, const char* key, const nlohmann::json& value) {
  for (const auto& entry : list) {
    if (entry.at(key) == value) return entry;
  }
  throw std::out_of_range(fmt::format("nothing has {} = {}", key, value.dump()));
}

/// The manual prints two digits of an error.
void expect_printed(const std::string& cell, const nlohmann::json& estimate, double factor = 1) {
  const Estimate printed = parse_estimate(cell).value();
  const double error = factor * estimate.at("error").get<double>();
  EXPECT_NEAR(printed.value, factor * estimate.at("value").get<double>(), 0.06 * error) << cell;
  EXPECT_NEAR(printed.error.value(), error, 0.06 * error) << cell;
}

/// The cells are ours, the paper's and the pull.
void expect_comparison(std::span<const std::string> cells, const nlohmann::json& entry) {
  expect_printed(cells[0], entry.at("value"));
  expect_printed(cells[1], entry.at("paper"));
  EXPECT_NEAR(std::stod(cells[2]), entry.at("pull").get<double>(), 0.051) << cells[0];
}

TEST(Manual, TheValidationPageHasEveryComparisonOfTheStoredMeasurements) {
  const auto ensembles = Workplace().succeed("analyze \"$DATA/measurements/validation\"").at("ensembles");
  std::set<std::string> compared;
  for (const Row& row : rows_of("validation.md", 5)) {
    const auto ensemble = entry_with(ensembles, "beta", std::stod(row[0]));
    if (row[1].starts_with("720c_6")) {
      expect_printed(row[2], ensemble.at(row[1].ends_with('I') ? "c6_isospin" : "c6"), 720);
    } else {
      expect_comparison(std::span(row).subspan(2), entry_with(ensemble.at("paper"), "quantity", row[1]));
      compared.insert(row[0] + row[1]);
    }
  }
  ASSERT_EQ(ensembles.size(), 3);
  std::size_t comparisons = 0;
  for (const auto& ensemble : ensembles) comparisons += ensemble.at("paper").size();
  EXPECT_EQ(compared.size(), comparisons);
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

TEST(Manual, TheTableAtImaginaryMuIsThatOfTheStoredMeasurements) {
  const auto coefficients =
      Workplace().succeed("analyze \"$DATA/measurements/imaginary_mu\"").at("continuation").at("coefficients");
  const std::vector<Row> rows = rows_of("imaginary-mu.md", 7);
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

TEST(Manual, TheSmallScanGivesItsTransitionLine) {
  const auto line =
      Workplace().succeed("analyze \"$DATA/measurements/small_scale\"").at("scale").at("transition_line").at(0);
  const Row row = rows_of("own-scale.md", 6).at(0);
  std::size_t cell = 2;
  for (const char* const key : {"kt", "mps_over_mv", "tpc_over_mv", "kc"}) expect_printed(row[cell++], line.at(key));
}

TEST(Manual, TheColdEnsembleStandsBesideThePapersTableII) {
  const auto ensemble = Workplace().succeed("analyze \"$DATA/measurements/cold\"").at("ensembles").at(0);
  const std::vector<Row> rows = rows_of("scale.md", 6);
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
    EXPECT_NEAR(std::stod(row[5]), pull, 0.051) << key;
    EXPECT_LT(std::abs(pull), 3) << key;
  }
}

TEST(Manual, TheTutorialShowsAStoredScanThatIsLongEnough) {
  const Workplace here;
  const auto output = here.succeed("report \"$DATA/measurements/tutorial\" -o report");
  const auto& ensembles = output.at("ensembles");
  const std::vector<Row> rows = rows_of("tutorial.md", 6);
  ASSERT_EQ(rows.size(), 12);
  for (const Row& row : rows) {
    const auto ensemble = entry_with(ensembles, "beta", std::stod(row[0]));
    expect_printed(row[2], ensemble.at("polyakov").at(0));
    expect_comparison(std::span(row).subspan(3), entry_with(ensemble.at("paper"), "quantity", "2c_2"));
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
