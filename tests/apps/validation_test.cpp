// The comparison with the paper, and the page that shows it.
#include <cmath>
#include <set>

#include "host/io/text/csv_table.hpp"
#include "tests/apps/manual_tables.hpp"
#include "tests/apps/program.hpp"

namespace fugacity {
namespace {

constexpr const char* kPage = "validation.md";
constexpr std::size_t kEnsembles = 25;

/// A row begins with β and K, and K alone tells the paper's ensembles apart.
nlohmann::json ensemble_of(const Row& row, const nlohmann::json& output) {
  auto ensemble = entry_with(output.at("ensembles"), "kappa", std::stod(row[1]));
  EXPECT_EQ(ensemble.at("beta"), std::stod(row[0]));
  return ensemble;
}

/// The table has a row for each of `count` ensembles, with our value and the pull of each quantity.
void expect_comparisons(const std::vector<Row>& rows, std::size_t count, const std::vector<std::string>& quantities,
                        const nlohmann::json& output) {
  std::set<std::string> kappas;
  for (const Row& row : rows) {
    kappas.insert(row[1]);
    const auto comparisons = ensemble_of(row, output).at("paper");
    for (std::size_t i = 0; i < quantities.size(); ++i) {
      const auto entry = entry_with(comparisons, "quantity", quantities[i]);
      const std::string& pull = row.at(3 + 2 * i);
      expect_printed(row.at(2 + 2 * i), entry.at("value"));
      expect_pull(pull, entry.at("pull"));
      EXPECT_NE(pull.ends_with("†"), entry.at("remark").get<std::string>().empty()) << row[1] << ' ' << quantities[i];
    }
  }
  EXPECT_EQ(kappas.size(), count);
}

void expect_summaries(const nlohmann::json& paper) {
  const std::vector<Row> rows = rows_of(kPage, "Root mean square");
  EXPECT_EQ(rows.size(), paper.at("pulls").size());
  for (const Row& row : rows) {
    const auto pulls = entry_with(paper.at("pulls"), "quantity", row[0]);
    EXPECT_EQ(pulls.at("count"), std::stoi(row[1]));
    EXPECT_NEAR(pulls.at("mean"), std::stod(row[2]), 0.0051) << row[0];
    EXPECT_NEAR(pulls.at("rms"), std::stod(row[3]), 0.0051) << row[0];
    expect_pull(row[4], pulls.at("largest"));
  }
  for (const Row& row : rows_of(kPage, "CPU hours for the paper's errors")) {
    const auto cost = entry_with(paper.at("cost"), "quantity", row[0]);
    EXPECT_NEAR(cost.at("hours_for_paper_errors"), std::stod(row[5]), 0.51) << row[0];
  }
}

void expect_chain(const Row& row, const CsvTable& chains, std::size_t chain) {
  const auto number = [&](const std::string& column) { return chains.number(chain, column); };
  const auto estimate = [&](const std::string& column) {
    return nlohmann::json{{"value", number(column)}, {"error", number(column + "_error")}};
  };
  const std::string& shifts = chains.text(chain, "hasenbusch");
  EXPECT_EQ(number("trajectories"), std::stod(row[2]));
  EXPECT_GE(number("trajectories"), 500);
  EXPECT_EQ(number("steps"), std::stod(row[4]));
  EXPECT_EQ(std::ranges::count(shifts, '.'), std::stoi(row[5]));
  EXPECT_NEAR(100 * number("acceptance"), std::stod(row[6]), 0.51);
  expect_printed(row[7], estimate("exp_minus_dH"));
  EXPECT_EQ(number("spikes"), std::stod(row[8]));
  expect_printed(row[9], estimate("plaquette"));
}

void expect_chains(const CsvTable& chains, const nlohmann::json& output) {
  const std::vector<Row> rows = rows_of(kPage, "Spikes");
  ASSERT_EQ(rows.size(), chains.rows());
  for (std::size_t chain = 0; chain < chains.rows(); ++chain) {
    SCOPED_TRACE(chains.text(chain, "name"));
    const auto row =
        std::ranges::find(rows, chains.number(chain, "kappa"), [](const Row& r) { return std::stod(r[1]); });
    ASSERT_NE(row, rows.end());
    EXPECT_EQ(ensemble_of(*row, output).at("configurations"), std::stoi(row->at(3)));
    expect_chain(*row, chains, chain);
  }
}

TEST(Manual, TheValidationPageShowsTheStoredMeasurements) {
  const Workplace here;
  const auto output = here.succeed("report \"$DATA/measurements/table_iv\" -o report");
  expect_comparisons(rows_of(kPage, "2c_2"), kEnsembles, {"2c_2", "24c_4", "2c_2^I", "24c_4^I"}, output);
  expect_comparisons(rows_of(kPage, "α_1"), 6, {"alpha1 sextet", "alpha2 sextet", "mD2 sextet"}, output);
  expect_summaries(output.at("paper"));
  expect_chains(CsvTable(here / "report/tables/chains.csv"), output);

  const double hours = entry_with(output.at("paper").at("cost"), "quantity", "Table IV").at("hours");
  const std::string stated = fmt::format("Without pilots and thermalisation it is {:.0f} hours.", hours);
  EXPECT_NE(read_bytes(FUGACITY_DATA_DIR "/../docs/validation.md").find(stated), std::string::npos) << stated;
  for (const auto& ensemble : output.at("ensembles")) EXPECT_EQ(ensemble.at("shortfall"), 0) << ensemble.at("kappa");

  const auto table_iv = entry_with(output.at("paper").at("pulls"), "quantity", "Table IV");
  EXPECT_EQ(table_iv.at("count"), 4 * kEnsembles);
  EXPECT_NEAR(table_iv.at("rms"), 1, 0.3);
  for (const auto& pulls : output.at("paper").at("pulls")) EXPECT_EQ(pulls.at("beyond_3"), 0) << pulls;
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
