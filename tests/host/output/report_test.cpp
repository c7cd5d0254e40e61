// `report`, `analyze` and the baselines, through the program.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <random>
#include <set>
#include <utility>

#include "host/io/hdf5/measurement_file.hpp"
#include "tests/apps/program.hpp"

namespace fugacity {
namespace {

using testing::HasSubstr;
using testing::Not;

/// Made-up measurements at two of the paper's couplings.
void write_made_up_scan(const std::filesystem::path& directory) {
  std::filesystem::create_directories(directory);
  std::mt19937_64 random(1);
  std::normal_distribution<double> normal;
  Measurement m;
  m.order = 4;
  m.tolerance = 1e-6;
  for (int i = 0; i < 24; ++i) {
    m.beta = i < 12 ? 1.8 : 1.9;
    m.quark = i < 12 ? QuarkAction{0.141139, 1.6038} : QuarkAction{0.138817, 1.5504};
    m.field_file = "field" + std::to_string(i);
    m.noise_id = m.field_checksum = i;
    m.gauge.plaquette = 0.5 + 0.001 * normal(random);
    m.tiers = {{"paper", "all", 1, false, {}}};
    const double d1 = 2 * normal(random);
    for (int replica = 0; replica < 4; ++replica) {
      m.tiers[0].replicas.push_back({d1 + normal(random), 50 + normal(random), normal(random), 300 + normal(random)});
    }
    write_measurement(directory / (m.field_file + ".traces.h5"), m);
  }
}

TEST(Report, ComesFromMeasurementsAloneWithThePapersPoints) {
  const Workplace here;
  write_made_up_scan(here / "scan");
  const auto json = here.succeed("report scan -o out");
  EXPECT_EQ(json.at("report").at("drawn"), json.at("report").at("figures"));
  const std::string page = read_bytes(here / "out/index.html");
  EXPECT_EQ(occurrences(page, "src=\"data:image/svg+xml,"), json.at("report").at("shown").size());
  EXPECT_LT(page.find("\">Results: "), page.find(">Run health</h2>"));
  for (const char* name : {"scan1-gaussian-chi-q", "scan1-cumulant-ratio", "ensemble2-theta", "ensemble2-f-theta-2",
                           "baseline-free-gas"}) {
    EXPECT_THAT(read_bytes(here / "out/figures" / (name + std::string(".svg"))), HasSubstr("</svg>"));
  }
  EXPECT_THAT(read_bytes(here / "out/figures/scan1-susceptibilities.csv"), HasSubstr("0.93,0.713,0.04,0,"));

  const auto point = json.at("ensembles").at(0).at("gaussian").at(2);
  EXPECT_EQ(point.at("mu_over_t"), 0.5);
  const std::string row = point.at("shifted_t_over_tpc").at("value").dump().substr(0, 12);
  EXPECT_THAT(read_bytes(here / "out/figures/scan1-gaussian-density.csv"), HasSubstr('\n' + row));
  const std::string density = point.at("direct").at("n_q").at("value").dump().substr(0, 12);
  EXPECT_THAT(read_bytes(here / "out/tables/reweighting.csv"), HasSubstr(density));
}

/// Runs the command without gnuplot, which leaves scripts, CSV files and the page.
nlohmann::json undrawn(const Workplace& here, const std::string& arguments) {
  const Outcome outcome = here.shell("PATH=/nowhere; " + Workplace::command(arguments + " --json"));
  EXPECT_EQ(outcome.status, 0) << outcome.err;
  return outcome.json().at("report");
}

TEST(Report, LeadsWithTheMainResultsAndSaysWhereTheOtherFiguresAre) {
  const Workplace here;
  write_made_up_scan(here / "scan");
  const auto usual = undrawn(here, "report scan -o out");
  const std::vector<std::string> shown = usual.at("shown");
  ASSERT_GT(usual.at("figures"), 30);
  ASSERT_THAT(shown.size(), testing::AllOf(testing::Ge(25), testing::Le(30)));
  EXPECT_THAT(std::vector(shown.begin(), shown.begin() + 4),
              testing::ElementsAre("scan1-c2", "scan1-c4", "scan1-chi4B_over_chi2B", "scan1-radius"));
  const std::string page = read_bytes(here / "out/index.html");
  EXPECT_LT(page.find("<code>scan1-c4<"), page.find("<table>"));
  EXPECT_THAT(page, HasSubstr("<code>--figures all</code>"));
  const auto listed = undrawn(here, "report scan --list-figures -o none").at("list");
  EXPECT_FALSE(exists(here / "none"));
  EXPECT_EQ(listed.size(), usual.at("figures"));
  std::set<std::string> headings;
  for (const auto& figure : listed) {
    const std::string name = figure.at("name");
    EXPECT_THAT(page, HasSubstr(name));
    EXPECT_TRUE(exists(here / "out/figures" / (name + ".csv")) && exists(here / "out/figures" / (name + ".gp")))
        << name;
    EXPECT_TRUE(headings.insert(figure.at("title").dump() + figure.at("subject").dump()).second) << name;
  }
  EXPECT_EQ(undrawn(here, "report scan -o out --figures all").at("shown").size(), listed.size());
  EXPECT_THAT(here.attempt("report scan --list-figures").out, testing::ContainsRegex("scan1-c4 +The Taylor"));
  EXPECT_EQ(here.shell("ls").out.find(".tex"), std::string::npos);
}

TEST(Report, TakesAChoiceOfFiguresRangesAndSeries) {
  const Workplace here;
  write_made_up_scan(here / "scan");
  const auto script = [&](const std::string& name) { return read_bytes(here / "out/figures" / (name + ".gp")); };
  undrawn(here, "report scan -o out");
  // The paper's temperatures are 0.93(5) and 1.08(5).
  EXPECT_THAT(read_bytes(here / "out/figures/scan1-c4.csv"),
              testing::ContainsRegex("\n0.93,[^\n]*\"this work\",0.05[,\n]"));
  for (const char* text : {"Ejiri", "The Taylor coefficient", "free quarks, continuum", "×4 lattice"})
    EXPECT_THAT(script("scan1-c4"), HasSubstr(text));
  EXPECT_THAT(script("scan1-susceptibilities"), Not(HasSubstr("apart")));

  const auto chosen =
      undrawn(here,
              "report scan -o out --figures 'scan1-c4,*-taylor-density,*-susceptibilities' --series 0.4,1 --x-range "
              "0.9 1.1 --y-range=-5,20 --no-titles --no-paper --no-baselines --shift-points");
  EXPECT_THAT(chosen.at("shown").get<std::vector<std::string>>(),
              testing::UnorderedElementsAre("scan1-c4", "scan1-taylor-density", "scan1-susceptibilities"));
  EXPECT_FALSE(exists(here / "out/figures/scan1-c2.gp"));
  EXPECT_THAT(script("scan1-c4"), HasSubstr("set xrange [0.9:1.1]\nset yrange [-5:20]"));
  for (const char* text : {"Ejiri", "The Taylor coefficient", "free quarks"})
    EXPECT_THAT(script("scan1-c4"), Not(HasSubstr(text)));
  EXPECT_THAT(script("scan1-taylor-density"),
              testing::AllOf(HasSubstr("= 0.4\""), HasSubstr("label \"1\""), Not(HasSubstr("1.2\""))));
  EXPECT_THAT(script("scan1-susceptibilities"), HasSubstr("apart"));

  const std::string page = read_bytes(here / "out/index.html");
  here.expect_error("report scan -o out --figures scan1-raduis", 2, "scan1-radius");
  here.expect_error("report scan -o out --series singlet", 2, "none matches 'singlet'");
  here.expect_error("report scan -o out --figures ,", 2, "at least one name");
  here.expect_error("report scan -o out --x-range 0 1", 2, "needs --figures");
  here.expect_error("report scan -o out --figures all --y-range 1 1", 2, "rising order");
  here.expect_error("report scan -o out --figures all --y-range 0 inf", 2, "--y-range");
  here.expect_error("report scan -o out --figures scan1-c4 --x-range 5 6", 2, "scan1-c4 has no point");
  here.expect_error("extrapolate --free-gas 12,16,20 --no-titles", 2, "need --output");
  here.write_tiny_run();
  here.expect_error("run run.toml -o run --figures scan1-c4", 2, "takes only 'all'");
  EXPECT_FALSE(exists(here / "run"));
  EXPECT_EQ(read_bytes(here / "out/index.html"), page);
}

TEST(Report, GroupsItsSummaryByLineAndGivesEachLineOneName) {
  const Workplace here;
  const std::string data = "\"$DATA/measurements/scan\" --order 2 --temperatures t.csv";
  std::string table = "beta,t_over_tpc,line\n";
  bool is_odd = true;
  for (const double beta : {1.5, 1.6, 1.7, 1.8, 1.85, 1.9, 1.95, 2.0, 2.1, 2.2, 2.3, 2.4})
    table += fmt::format("{0},{0},{1}\n", beta, std::exchange(is_odd, !is_odd) ? "odd" : "even");
  write_bytes(here / "t.csv", table);
  EXPECT_THAT(here.attempt("analyze " + data).out,
              testing::ContainsRegex("8x8x8x4, odd:\n 1 [^\n]*\n 3 [^:]*\n11 [^\n]*\n8x8x8x4, even:\n 2 "));
  std::set<std::string> subjects;
  const auto report = undrawn(here, "report --list-figures --figures 'scan*,transition*' " + data);
  for (const auto& figure : report.at("list")) subjects.insert(figure.at("subject").get<std::string>());
  EXPECT_THAT(subjects, testing::ElementsAre("8x8x8x4, even", "8x8x8x4, odd"));
}

TEST(Report, NeedsNoGnuplotAndLeavesNoStaleFigure) {
  const Workplace here;
  write_made_up_scan(here / "scan");
  const auto report = [&](const std::string& more) {
    return here.shell("PATH=/nowhere; " + Workplace::command("report scan -o out --json " + more));
  };
  ASSERT_EQ(report("").status, 0);
  write_bytes(here / "out/figures/scan1-gaussian-density.svg", "stale");
  write_bytes(here / "out/figures/mine.gp", "plot x");
  write_bytes(here / "t.csv", "beta,t_over_tpc\n1.8,5\n1.9,6\n");
  const auto json = report("--order 2 --temperatures t.csv --mu 0.7,0.3").json();
  EXPECT_EQ(json.at("report").at("drawn"), 0);
  EXPECT_THAT(read_bytes(here / "out/index.html"), HasSubstr("gnuplot was not found"));
  EXPECT_THAT(read_bytes(here / "out/figures/scan1-taylor-pressure.csv"), HasSubstr("\n6,"));
  EXPECT_THAT(read_bytes(here / "out/tables/taylor.csv"), HasSubstr(",5,NaN,0.3,"));
  EXPECT_TRUE(exists(here / "out/figures/scan1-taylor-pressure.gp"));
  EXPECT_TRUE(exists(here / "out/figures/mine.gp"));
  EXPECT_FALSE(exists(here / "out/figures/scan1-gaussian-density.svg"));
}

TEST(Report, TouchesOnlyFilesThatItWrote) {
  const Workplace here;
  write_made_up_scan(here / "scan");
  const auto report = [&](const std::string& more) {
    return here.shell("PATH=/nowhere; " + Workplace::command("report scan -o out " + more));
  };
  write_bytes(here / "out/index.html", "mine");
  here.expect_error("report scan -o out", 2, "index.html");
  remove(here / "out/index.html");
  std::map<std::string, std::string> mine{{"tables/taylor.csv", "mine"}, {"figures/baseline-free-gas.svg", "mine"}};
  for (const auto& [name, text] : mine) write_bytes(here / "out" / name, text);
  EXPECT_THAT(report("").out, HasSubstr("tables/taylor.csv is not as `report` wrote it"));

  const std::string script = read_bytes(here / "out/figures/scan1-gaussian-density.gp");
  mine.insert(
      {{"figures/copy.gp", script}, {"figures/copy.csv", "1"}, {"figures/scan1-gaussian-density.gp", script + "#"}});
  for (const auto& [name, text] : mine) write_bytes(here / "out" / name, text);
  ASSERT_EQ(report("--order 2").status, 0);
  EXPECT_FALSE(exists(here / "out/figures/scan1-gaussian-chi-q.gp"));
  for (const auto& [name, text] : mine) EXPECT_EQ(read_bytes(here / "out" / name), text) << name;

  const std::string page = read_bytes(here / "out/index.html");
  write_bytes(here / "t.csv", "nt,beta,mps_a\n4,1.8,#DIV/0!\n");
  EXPECT_EQ(report("--transitions t.csv").status, 2);
  EXPECT_EQ(read_bytes(here / "out/index.html"), page);

  // Release 0.1 kept no list.
  remove(here / "out/.fugacity-report");
  EXPECT_THAT(report("").out, Not(HasSubstr("Warning: tables/reweighting.csv")));
  EXPECT_GT(file_size(here / "out/tables/reweighting.csv"), 0);
  EXPECT_TRUE(exists(here / "out/figures/copy.csv"));
}

TEST(Report, IgnoresTheUsersGnuplotAndWritesTablesThatCanBeReadBack) {
  const Workplace here;
  write_made_up_scan(here / "scan");
  write_bytes(here / ".gnuplot", "no such command\n");
  const auto report =
      here.shell("export GNUTERM=qt HOME=$PWD; " + Workplace::command("report scan -o out --order 2 --json"))
          .json()
          .at("report");
  EXPECT_EQ(report.at("drawn"), report.at("figures"));
  const auto temperature = [&](const std::string& more) {
    return here.succeed("analyze scan --order 2 " + more).at("ensembles").at(1).at("t_over_tpc");
  };
  for (const char* table : {"ensembles", "coefficients", "paper", "taylor", "autocorrelation"})
    EXPECT_EQ(temperature(std::string("--temperatures out/tables/") + table + ".csv"), temperature("")) << table;
}

TEST(Report, EndsARunAndKeepsItsNamePlainText) {
  const Workplace here;
  here.write_tiny_run(R"(name = "=<b>''\"1`touch made`@x_y\\n$(touch made)\n")");
  const auto report = here.succeed("run run.toml -o '<i>`touch made`\xff'").at("report");
  EXPECT_EQ(report.at("drawn"), report.at("figures"));
  const std::filesystem::path out = here / "<i>`touch made`\xff/report";
  const std::string page = read_bytes(out / "index.html");
  EXPECT_THAT(page, HasSubstr("<h1>&#60;i&#62;&#96;touch made&#96;?</h1>"));
  EXPECT_THAT(page, Not(HasSubstr("<b>")));
  EXPECT_THAT(read_bytes(out / "tables/chains.csv"),
              HasSubstr(R"csv("'=<b>''""1`touch made`@x_y\n$(touch made)?",2.4,)csv"));
  EXPECT_THAT(read_bytes(out / "figures/chains1-delta-h.gp"), Not(HasSubstr("`")));
  EXPECT_THAT(read_bytes(out / "figures/chains1-delta-h.svg"),
              HasSubstr(R"svg(=&lt;b>''"1`touch made`@x_y\n$(touch made)?)svg"));
  for (const auto& entry : std::filesystem::recursive_directory_iterator(here.path()))
    EXPECT_NE(entry.path().filename(), "made");
}

TEST(Report, RefusesBadInput) {
  const Workplace here;
  write_bytes(here / "file", "");
  here.expect_error("report . -o file", 2, "file");
  here.expect_error("report missing -o out", 2, "missing");
  here.expect_error("analyze . --mu 0", 2, "--mu");
  here.expect_error("analyze . --temperatures none.csv", 2, "none.csv");
  here.expect_error("free-gas --lattice 8x8x8x4 --kappa 0", 2, "--kappa");
  here.expect_error("free-gas --lattice 8x8x8x4 --quark-speed 2", 2, "needs --anisotropy");
  const std::string anisotropic = "free-gas --lattice 8x8x8x8 --anisotropy 3 --quark-speed 1.5 --csw-time 1";
  const nlohmann::json own = here.succeed(anisotropic);
  EXPECT_NEAR(own.at("kappa").get<double>(), 0.2, 1e-15);
  EXPECT_NEAR(own.at("c2").get<double>(), own.at("D2").get<double>() / (2 * 8 * 8 * 2 * 2 * 2), 1e-12);
  EXPECT_NEAR(here.succeed(anisotropic + " --renormalized-anisotropy 4").at("c2").get<double>(),
              own.at("c2").get<double>() / 8, 1e-12);
  here.expect_error("free-gas --lattice 6x6x6x4 --nt 6", 2, "even");
  here.expect_error("hadron-gas --temperature 0", 2, "temperature");
}

TEST(Baselines, FreeGasMatchesTheReference) {
  const Workplace here;
  for (const auto& reference : nlohmann::json::parse(read_bytes(FUGACITY_DATA_DIR "/reference/free_gas.json"))) {
    std::string arguments = "free-gas --kappa " + reference.at("kappa").dump() + " --lattice ";
    for (int direction = 0; direction < 3; ++direction) arguments += reference.at("ns").dump() + 'x';
    const auto gas = here.succeed(arguments + reference.at("nt").dump());
    for (const char* key : {"c2", "c4", "quark_p_over_T4"}) EXPECT_NEAR(gas.at(key), reference.at(key), 1e-9) << key;
    for (const char* key : {"ln_det_M", "D2", "D4"}) {
      EXPECT_NEAR(gas.at(key).get<double>() / reference.at(key).get<double>(), 1, 1e-9) << key;
    }
  }
  EXPECT_EQ(here.succeed("free-gas --lattice 8x8x8x4 --nt 6").at("against_nt").at(0).at("lattice"), "12x12x12x6");
  EXPECT_GT(here.succeed("hadron-gas --temperature 150").at("temperatures").at(0).at("F"), 0);
}

TEST(Manual, H5pyExampleGivesTheProgramsC2) {
  const Workplace here;
  const Outcome python =
      here.shell("for p in /usr/bin/python3 python3; do $p -c 'import h5py' && exec printf $p; done");
  if (python.status != 0) GTEST_SKIP() << "no Python with h5py";
  const std::string manual = read_bytes(FUGACITY_DATA_DIR "/../docs/taylor-coefficients.md");
  const std::size_t start = manual.find('\n', manual.find("```python"));
  write_bytes(here / "example.py", manual.substr(start, manual.find("```", start) - start));
  here.write_tiny_run();
  ASSERT_EQ(here.shell("PATH=/nowhere; " + Workplace::command("run run.toml -o results")).status, 0);
  const Outcome example = here.shell(python.out + " example.py results");
  ASSERT_EQ(example.status, 0) << example.err;
  EXPECT_NEAR(std::stod(example.out), here.succeed("analyze results").at("ensembles").at(0).at("c2").at("value"),
              1e-12);
}

}  // namespace
}  // namespace fugacity
