// Slips, loose tolerances and absurd sizes on the command line and in run files, and tables from the program itself.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>

#include "host/support/limits.hpp"
#include "tests/apps/program.hpp"

namespace fugacity {
namespace {

using testing::HasSubstr;

std::string repeated_text(const std::string& part, int count) {
  std::string text;
  for (int i = 0; i < count; ++i) text += part;
  return text;
}

TEST(UserInput, AMisspeltWordGetsTheNearestName) {
  const Workplace here;
  for (const auto& [arguments, name] :
       std::map<std::string, std::string>{{"anlyze x", "analyze"},
                                          {"scale lpc x", "lcp"},
                                          {"lcp x", "scale lcp"},
                                          {"run x --ouput y", "--output"},
                                          {"generate -o --x --traj=3", "--trajectories"}}) {
    here.expect_error(arguments, 2, fmt::format("did you mean '{}'?", name));
  }
}

TEST(UserInput, BeyondALimitIsRefused) {
  const Workplace here;
  const std::string list = repeated_text("4,", kMostListItems) + "4";
  here.expect_error("hadron-gas --temperature " + list, 2, "too many values of --temperature");
  here.expect_error("free-gas --lattice 4x4x4x4 --nt " + list, 2, "too many values of --nt");
  here.expect_error("bench noise field --schemes " + list, 2, "too many values of --schemes");
  here.expect_error("generate --chains 1000000000 -o out", 2, "too many chains");
  for (const auto& [lines, cause] : std::vector<std::pair<std::string, std::string>>{
           {repeated_text("a.", 1000) + "a = 1", "line 11: keys or lists are nested too deeply"},
           {"[" + repeated_text("'a'.", 1000) + "a]", "nested too deeply"},
           {"hasenbusch = " + repeated_text("[\n", 100), "nested too deeply"},
           {"hasenbusch = [" + repeated_text("0.1, ", 100) + "]", "hasenbusch: too many values"},
           {repeated_text("[[ensemble]]\n", kMostEnsembles + 1), "too many ensembles"},
           {"chains = 1000000000", "--chains must be within the limit"},
           {"chains = 6000\n[[ensemble]]\n[[ensemble]]\nbeta = 2", "too many chains"},
           {"[[ensemble]]\ntrajectories = 1000000000", "too many configurations"},
           {"steps = 1000000000", "--steps"},
           {"gauge_steps = 1000000000", "--gauge-steps"},
           {"[[ensemble]]\nlength = 1e9", "--length"}}) {
    here.write_tiny_run(lines);
    here.expect_error("run run.toml -o out", 2, cause);
  }
  EXPECT_FALSE(exists(here / "out"));
}

TEST(UserInput, LooseTolerancesAndOtherUnitsAreQuestioned) {
  const Workplace here;
  const auto messages = [&](const std::string& lines) {
    here.write_tiny_run(lines);
    return here.attempt("run run.toml --dry-run").err;
  };
  EXPECT_THAT(messages("force_tol = 1e-4\naction_tol = 1e-7\ntol = 1e-5"), testing::Not(HasSubstr("warning")));
  const std::string loose = messages("force_tol = 0.1\naction_tol = 0.01\ntol = 0.1\ngauge_tol = 0.01");
  for (const char* name : {"force-tol", "action-tol", "tol", "gauge-tol"})
    EXPECT_THAT(loose, HasSubstr(fmt::format("warning: is --{} ", name)));
  EXPECT_THAT(here.attempt("measure absent --tol 0.5 -o out").err, HasSubstr("is --tol 0.5 meant?"));
  EXPECT_THAT(here.attempt("hadron-gas --temperature 0.15").err, HasSubstr("GeV"));
  EXPECT_EQ(here.attempt("hadron-gas --temperature 150").err, "");
  here.expect_error("scale lcp m.csv --ratio 80", 2, "not percent");

  auto reference = nlohmann::json::parse(read_bytes(FUGACITY_DATA_DIR "/regress/chain.reference.json"));
  reference["tolerance"] = 5;
  write_bytes(here / "mine/a.reference.json", reference.dump());
  here.expect_error("regress mine", 2, "too loose");
}

TEST(UserInput, MaxSweepsIsExact) {
  const Workplace here;
  for (const int sweeps : {1, 27}) {
    here.expect_error(fmt::format("measure \"$DATA/reference/rough_4x4x4x4.nersc\" --kappa 0.1 --csw 1 --order 0 "
                                  "--correlators --gauge-tol 1e-25 --max-sweeps {} -o out",
                                  sweeps),
                      1, fmt::format("after {} sweeps", sweeps));
  }
}

TEST(UserInput, LongTablesGiveTheirFits) {
  const Workplace here;
  std::string mesons = "beta kappa mps_a mv_a\n";
  std::string transitions = "nt beta mq_awi_a\n";
  for (int i = 1; i <= 20000; ++i) {
    const double x = i * 4.5e-5;
    mesons += fmt::format("2 {} {}+-0.01 2.00(1)\n", 1 / (7 + x), 2 * std::sqrt(x));
    transitions += fmt::format("4 {} {}+-0.01\n", 1.6 + x, x);
  }
  write_bytes(here / "m.dat", mesons);
  write_bytes(here / "t.dat", transitions);
  EXPECT_NEAR(here.succeed("scale kc m.dat").at("points").at(0).at("kc").at("value"), 1 / 7.0, 1e-10);
  EXPECT_NEAR(here.succeed("scale lcp m.dat --ratio 0.8").at("points").at(0).at("kappa").at("value"), 1 / 7.64, 1e-10);
  EXPECT_NEAR(here.succeed("scale chiral-fit t.dat --mass awi").at("linear").at("beta_ct").at("value"), 1.6, 1e-10);
}

TEST(UserInput, TheReportsMesonTablesGiveTheScaleOfItsMeasurements) {
  const Workplace here;
  here.write_tiny_run("mesons = 't'\n[[ensemble]]\nkappa = 0.1\n[[ensemble]]\nkappa = 0.12\n");
  ASSERT_EQ(
      here.shell("PATH=/nowhere; " + Workplace::command("run run.toml --lattice 4x4x4x8 --order 0 -o out")).status, 0);
  const auto direct = here.succeed("scale kc out").at("points").at(0);
  EXPECT_THAT(direct.at("remark").get<std::string>(), HasSubstr("no degree of freedom"));
  EXPECT_THAT(read_bytes(here / "out/report/tables/critical_hopping.csv"), HasSubstr("no degree of freedom"));
  for (const std::string table : {"spectrum", "mesons"}) {
    const auto read_back = here.succeed("scale kc out/report/tables/" + table + ".csv").at("points").at(0);
    EXPECT_EQ(read_back.at("kc"), direct.at("kc")) << table;
  }
}

}  // namespace
}  // namespace fugacity
