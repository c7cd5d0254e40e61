// `run` with the options of the analysis, on real lines that are as small as can be.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>
#include <fstream>

#include "tests/apps/program.hpp"

namespace fugacity::eos_run {
namespace {

using testing::HasSubstr;

double value_of(const nlohmann::json& estimate) { return estimate.at("value"); }

/// The result of the cold ensemble at the β of this point.
nlohmann::json cold_partner(const nlohmann::json& output, const nlohmann::json& point) {
  for (const nlohmann::json& ensemble : output.at("ensembles")) {
    if (ensemble.at("beta") == point.at("beta") && ensemble.at("lattice") == point.at("cold_lattice")) return ensemble;
  }
  throw std::out_of_range("the point has no cold partner");
}

const std::string kQuenchedLine = R"(gauge_action = "wilson"
kappa = 0
order = 0
pressure = true
start = "hot"
thermalize = 30
trajectories = 32
save_every = 4
flow_step = 0.1
ensemble = [
  {beta = 5.4, lattice = "6x6x6x4"}, {beta = 5.4, lattice = "8x8x8x8", flow = 0.8, wilson_loops = true},
  {beta = 5.55, lattice = "6x6x6x4"}, {beta = 5.55, lattice = "8x8x8x8", flow = 1.0, wilson_loops = true},
  {beta = 5.7, lattice = "6x6x6x4"}, {beta = 5.7, lattice = "8x8x8x8", flow = 1.6, wilson_loops = true},
]
)";

TEST(EosRun, TakesEachScaleOfAQuenchedLineFromItsRunFile) {
  const Workplace here;
  create_directory(here.path() / "In");
  std::ofstream(here.path() / "In/run.toml") << "line_scale = \"w0\"\nw0_fm = 0.17\ncritical_beta = {4 = 5.7}\n"
                                                "start_pressure = [0.03, 0.01]\n"
                                             << kQuenchedLine;
  const nlohmann::json by_w0 = here.succeed("run In/run.toml -o r");
  const auto before = here.results("r");
  const nlohmann::json& points = by_w0["eos"]["points"];
  ASSERT_EQ(points.size(), 3);
  EXPECT_EQ(points[0]["pressure"]["value"], 0.03);
  EXPECT_NEAR(points[0]["pressure"]["error"], 0.01, 1e-12);
  EXPECT_NEAR(value_of(points[2]["t_over_tpc"]), 1, 1e-12);
  for (const nlohmann::json& point : points) {
    const double w0 = value_of(cold_partner(by_w0, point)["flow"]["w0_over_a"]);
    EXPECT_NEAR(value_of(point["t_mev"]), 197.3269804 * w0 / (4 * 0.17), 1e-6);
  }

  // Flags override the file, and the finished run is only analysed again.
  const nlohmann::json by_r0 = here.succeed("run In/run.toml -o r --line-scale r0 --r0-fm 0.47 --critical-beta 5.55");
  const nlohmann::json& middle = by_r0["eos"]["points"][1];
  const double r0 = value_of(cold_partner(by_r0, middle)["potential"]["r0_over_a"]);
  EXPECT_NEAR(value_of(middle["t_mev"]), 197.3269804 * r0 / (4 * 0.47), 1e-6);
  EXPECT_NEAR(value_of(middle["t_over_tpc"]), 1, 1e-12);
  EXPECT_EQ(middle["pressure"]["value"], points[1]["pressure"]["value"]);

  std::ofstream(here.path() / "In/Table.csv") << "beta,nt,t_over_tpc\n5.4,4,0.6\n5.55,4,0.7\n5.7,4,0.9\n";
  std::ofstream(here.path() / "In/run.toml") << "temperatures = \"Table.csv\"\ntpc_mev = 300\n" << kQuenchedLine;
  EXPECT_NEAR(value_of(here.succeed("run In/run.toml -o r")["eos"]["points"][1]["t_mev"]), 210, 1e-9);
  EXPECT_EQ(here.results("r"), before);
  EXPECT_EQ(here.shell("grep -rE 'scale|critical|temperatures' r --include settings.toml").status, 1);
}

TEST(EosRun, GoesFromStoutLinksWithAStrangeQuarkToZeroStrangeness) {
  const Workplace here;
  std::ofstream(here.path() / "run.toml") << R"(pressure = true
pressure_dilution = "probe1"
pressure_noise = 1
quark_stout_steps = 1
quark_stout_rho = 0.1
csw = 1
thermalize = 10
trajectories = 24
save_every = 2
order = 2
noise = 2
dilution = "probe1"
line_scale = "mv"
start_hadron_gas = true
charge_ratio = 0.3
isentropes = [100]
ensemble = [
  {beta = 1.8, kappa = 0.100, kappa_strange = 0.095, lattice = "6x6x6x4"},
  {beta = 1.9, kappa = 0.108, kappa_strange = 0.100, lattice = "6x6x6x4"},
  {beta = 2.0, kappa = 0.116, kappa_strange = 0.107, lattice = "6x6x6x4"},
  {beta = 1.8, kappa = 0.100, kappa_strange = 0.095, lattice = "4x4x4x8", order = 0, mesons = "t"},
  {beta = 1.9, kappa = 0.108, kappa_strange = 0.100, lattice = "4x4x4x8", order = 0, mesons = "t"},
  {beta = 2.0, kappa = 0.116, kappa_strange = 0.107, lattice = "4x4x4x8", order = 0, mesons = "t"},
])";
  const nlohmann::json output = here.succeed("run run.toml -o r");
  const nlohmann::json& eos = output["eos"];
  ASSERT_EQ(eos["lines"][0]["scale"], "mv");
  EXPECT_THAT(eos["lines"][0]["name"].get<std::string>(), testing::AllOf(HasSubstr("stout"), HasSubstr("2+1")));
  const nlohmann::json& first = eos["points"][0];
  const nlohmann::json mesons = cold_partner(output, first)["mesons"];
  EXPECT_NEAR(value_of(first["t_mev"]), 770 / (4 * value_of(mesons["mv_a"])), 1e-6);
  // All 35 states of the gas are at least as heavy as the pion, and 15 are at most as heavy as the ρ.
  const auto one_state = [](double mass) { return std::pow(4 * mass, 2) * std::cyl_bessel_k(2, 4 * mass) / 19.739; };
  EXPECT_LT(value_of(first["pressure"]), 35 * one_state(value_of(mesons["mps_a"])));
  EXPECT_GT(value_of(first["pressure"]), 15 * one_state(value_of(mesons["mv_a"])));

  // With three pairs the splines are parabolas, whose slopes in the middle are central differences.
  const nlohmann::json& middle = eos["points"][1];
  const nlohmann::json hot = output["ensembles"][1]["pressure"];
  const nlohmann::json cold = cold_partner(output, middle)["pressure"];
  const auto difference = [&](const char* key) { return 256 * (value_of(hot[key]) - value_of(cold[key])); };
  const double by_beta =
      difference("d_ln_z_d_beta") + 0.08 * difference("d_ln_z_d_kappa") + 0.06 * difference("d_ln_z_d_kappa_strange");
  EXPECT_NEAR(value_of(middle["trace_anomaly"]),
              by_beta * 0.2 / std::log(value_of(eos["points"][2]["t_mev"]) / value_of(first["t_mev"])), 1e-8);

  // Keeping n_S at 0 takes away some of the baryons.
  std::map<bool, double> densities;
  for (const nlohmann::json& row : eos["finite_density"]) {
    if (row["beta"] == 2.0 && row["mu_B_over_t"] == 1.5) densities[row["charge_ratio"] == 0.3] = value_of(row["n_B"]);
  }
  EXPECT_GT(densities[true], 0);
  EXPECT_LT(densities[true], densities[false]);
  EXPECT_EQ(eos["isentropes"].size(), 6);
}

TEST(EosRun, RefusesOptionsOfTheAnalysisBeforeAnyWork) {
  const Workplace here;
  std::ofstream(here.path() / "run.toml") << kQuenchedLine;
  std::ofstream(here.path() / "other.csv") << "beta,t_over_tpc\n6.5,2\n";
  for (const auto& [flags, cause] : std::vector<std::pair<std::string, std::string>>{
           {"--temperatures missing.csv", "missing.csv"},
           {"--temperatures other.csv", "no row of the temperature table"},
           {"--critical-beta 4=5.9", "goes from 5.4 to 5.7"},
           {"--critical-beta 4:5.6", "NT=BETA"},
           {"--line-scale r1", "r1"},
           {"--line-scale mv", "needs 3 cold ensembles that are measured with --mesons t"},
           {"--line-scale table", "needs 3 hot ensembles with a row"},
           {"--line-scale t0 --flow 0", "measured with --flow"},
           {"--start-pressure 0.1 200", "from 0 to 100"},
           {"--start-hadron-gas", "without sea quarks"},
           {"--start-hadron-gas --kappa 0.1 --csw 1", "measure it with --mesons t"},
           {"--start-hadron-gas --start-pressure 0 0", "give one of them"},
           {"--tpc-mev 0.17", "between 10 and 2000"},
           {"--r0-fm 5", "a length in fm"},
           {"--line-scale t0 --kappa 0.1 --csw 1 --pressure=false --order 2", "it is not measured with --pressure"}})
    here.expect_error("run run.toml -o r " + flags, 2, cause);

  const auto with_ensembles = [&](const std::string& more) {
    std::ofstream(here.path() / "run.toml") << kQuenchedLine.substr(0, kQuenchedLine.rfind(']')) << more << "]\n";
  };
  with_ensembles(R"({beta = 5.8, lattice = "6x6x6x4", line_scale = "t0"})");
  here.expect_error("run run.toml -o r", 2, "must have the same --line-scale");
  with_ensembles(R"({beta = 5.4, lattice = "8x8x8x6"}, {beta = 5.55, lattice = "8x8x8x6"},
                    {beta = 5.7, lattice = "8x8x8x6"})");
  here.expect_error("run run.toml -o r --critical-beta 5.6", 2, "for each N_t");
  here.expect_error("run run.toml -o r --start-pressure 0 0", 2, "holds for one line");
  EXPECT_FALSE(exists(here.path() / "r"));
}

}  // namespace
}  // namespace fugacity::eos_run
