// Every result says how it was made.
#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include <regex>

#include <fstream>

#include "host/fugacity.hpp"
#include "host/io/hash.hpp"
#include "tests/apps/program.hpp"

namespace fugacity {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::HasSubstr;
using testing::Not;

nlohmann::json provenance_after(const Workplace& here, const std::string& arguments) {
  const Outcome outcome = here.attempt(arguments + " --json");
  EXPECT_EQ(outcome.status, 0) << arguments << '\n' << outcome.err;
  return nlohmann::json::parse(outcome.out).at("provenance");
}

/// The checksums of the inputs, by role.
std::multimap<std::string, std::string> input_checksums(const nlohmann::json& provenance) {
  std::multimap<std::string, std::string> all;
  for (const auto& input : provenance.at("inputs")) all.emplace(input.at("role"), input.at("checksum"));
  return all;
}

auto file_checksum(const std::string& role, const std::filesystem::path& file) {
  return testing::Pair(role, fmt::format("{:016x}", stable_hash(read_bytes(file))));
}

std::set<std::string> references_of(const nlohmann::json& provenance) { return provenance.at("references"); }

TEST(Provenance, OfARunNamesItsCommandFileSeedAndAlgorithms) {
  const Workplace here;
  here.write_tiny_run("steps = 3\nhasenbusch = [0.3]\nintegrator = 'leapfrog'\n");
  const auto made = provenance_after(here, "run run.toml -o 'my run' --seed 77 --chains 2 --no-densities");
  EXPECT_EQ(made.at("version"), program_version());
  EXPECT_THAT(made.at("command"), HasSubstr("fugacity run run.toml -o 'my run' --seed 77"));
  EXPECT_EQ(made.at("options").at("output"), "my run");
  EXPECT_EQ(made.at("options").at("no_densities"), "true");
  EXPECT_THAT(input_checksums(made), Contains(file_checksum("run file", here / "run.toml")));

  const auto& ensemble = made.at("ensembles").at(0);
  EXPECT_EQ(ensemble.at("action").at("kappa"), 0.11);
  const auto& chains = ensemble.at("generation").at(0);
  EXPECT_EQ(chains.at("seed"), 77);
  EXPECT_EQ(chains.at("chains"), 2);
  EXPECT_EQ(chains.at("trajectories"), 8);
  EXPECT_EQ(chains.at("steps"), nlohmann::json({3, 3}));
  EXPECT_EQ(chains.at("hasenbusch"), nlohmann::json({0.3}));
  EXPECT_EQ(ensemble.at("measurement").at("noise").at(0).at("dilution"), "probe1");
  EXPECT_THAT(made.at("methods"), AllOf(HasSubstr("3 steps of the leapfrog scheme"), HasSubstr("the seed 77.")));
  EXPECT_THAT(references_of(made), testing::IsSupersetOf({"fugacity", "Iwasaki1983", "Duane1987", "Hasenbusch2001"}));
  for (const char* const unused : {"Cabibbo1982", "Clark2007", "Luscher2010", "Morningstar2004", "Boyd1996"})
    EXPECT_THAT(references_of(made), Not(Contains(unused)));

  const auto written = nlohmann::json::parse(read_bytes(here / "my run/report/provenance.json"));
  EXPECT_EQ(written, made);
  for (const std::string key : written.at("references")) {
    EXPECT_THAT(read_bytes(here / "my run/report/references.bib"), HasSubstr('{' + key + ",\n"));
    EXPECT_THAT(read_bytes(here / "my run/report/index.html"), HasSubstr('{' + key + ",\n"));
  }
  EXPECT_EQ(occurrences(read_bytes(here / "my run/report/references.bib"), "@"), written.at("references").size());
}

TEST(Provenance, ChecksumsFollowTheNumbersAndNotTheFiles) {
  const Workplace here;
  const auto make = [&](const std::string& name, const std::string& more) {
    here.succeed("generate --lattice 4x4x4x4 --beta 2.4 --kappa 0.11 --thermalize 1 --save-every 1 --steps 3 -o " +
                 name + more);
    here.succeed(fmt::format("measure {0} --order 2 --dilution probe1 --noise 2 -o {0}/traces", name));
    return provenance_after(here, "analyze " + name);
  };
  const auto whole = make("whole", " --trajectories 3");
  const auto checksums = input_checksums(whole);
  ASSERT_EQ(checksums.size(), 2);
  const auto shorter = input_checksums(make("resumed", " --trajectories 2"));
  for (const auto& entry : checksums) EXPECT_THAT(shorter, Not(Contains(entry)));
  const auto resumed = make("resumed", " --trajectories 3");
  EXPECT_EQ(input_checksums(resumed), checksums);
  EXPECT_EQ(resumed.at("ensembles"), whole.at("ensembles"));

  EXPECT_EQ(input_checksums(provenance_after(here, "pack whole -o all.h5")), checksums);
  const auto packed = provenance_after(here, "analyze all.h5");
  EXPECT_EQ(input_checksums(packed), checksums);
  EXPECT_EQ(packed.at("ensembles"), whole.at("ensembles"));
  const auto singly = provenance_after(here, "analyze whole/traces/*.traces.h5");
  EXPECT_EQ(input_checksums(singly), checksums);
  EXPECT_EQ(singly.at("inputs").at(0).at("path"), "whole/traces");

  Measurement measurement = read_measurement(find_measurement_files(here / "whole").front());
  const std::uint64_t before = content_checksum(measurement);
  double& trace = measurement.tiers.at(0).replicas.at(1).at(0);
  trace = std::nextafter(trace, 0);
  EXPECT_NE(content_checksum(measurement), before);
}

TEST(Provenance, SaysWhatIsNotRecordedAndListsTheTables) {
  const Workplace here;
  const auto alone = provenance_after(here, "analyze \"$DATA/sample\"");
  EXPECT_EQ(alone.at("ensembles").at(0).at("generation"), "not recorded");
  EXPECT_THAT(alone.at("methods"), AllOf(HasSubstr("its seed are not recorded"), HasSubstr("made by version 0.1.0")));
  EXPECT_THAT(alone.at("methods"), Not(HasSubstr("cube"))) << "these measurements have no densities";
  EXPECT_THAT(references_of(alone), Not(Contains("Duane1987")));

  write_bytes(here / "t.csv", "beta,t_over_tpc\n2.4,3\n");
  write_bytes(here / "w.csv", "trajectory,weight\n5,1\n10,2\n15,1.5\n");
  const auto weighted = provenance_after(here, "analyze \"$DATA/sample\" --temperatures t.csv --weights w.csv");
  EXPECT_THAT(input_checksums(weighted), AllOf(Contains(file_checksum("temperatures", here / "t.csv")),
                                               Contains(file_checksum("weights", here / "w.csv"))));
  EXPECT_THAT(alone.at("methods"), AllOf(HasSubstr("T/T_pc"), Not(HasSubstr("reweighting factors"))));
  EXPECT_THAT(weighted.at("methods"), AllOf(Not(HasSubstr("T/T_pc")), HasSubstr("reweighting factors")));

  const auto outside = provenance_after(
      here, "measure \"$DATA/reference/rough_4x4x4x4.nersc\" --beta 2.4 --kappa 0.1 --order 0 --flow 0.05 -o flow");
  EXPECT_EQ(outside.at("inputs").at(0).at("role"), "fields");
  EXPECT_EQ(outside.at("ensembles").at(0).at("action").at("c1"), "not recorded");
  EXPECT_THAT(references_of(outside), AllOf(Contains("Luscher2010"), Not(Contains("Iwasaki1983"))));
}

TEST(Provenance, OfAHeatBathCitesNoHybridMonteCarloAndNoQuarks) {
  const Workplace here;
  const auto made = provenance_after(here,
                                     "generate --lattice 4x4x4x4 --beta 5.7 --kappa 0 --gauge-action wilson "
                                     "--heat-bath 2 --overrelaxation 3 --thermalize 1 --trajectories 2 -o fields");
  EXPECT_THAT(made.at("methods"), HasSubstr("2 heat-bath sweeps, each followed by 3 sweeps of overrelaxation"));
  EXPECT_THAT(references_of(made), testing::UnorderedElementsAre("fugacity", "Wilson1974", "Cabibbo1982", "Kennedy1985",
                                                                 "Brown1987", "Salmon2011"));
}

TEST(Provenance, OfTheIntegralMethodNamesItsStartAndItsScale) {
  const Workplace here;
  const auto made = provenance_after(here, "eos \"$DATA/measurements/quenched_eos\" --line-scale w0");
  EXPECT_THAT(made.at("methods"), HasSubstr("starting from p/T⁴ = 0 and with temperatures from w_0;"));
  EXPECT_THAT(references_of(made), AllOf(Contains("Boyd1996"), Not(Contains("Sheikholeslami1985"))));
}

TEST(Provenance, KnowsATableOfMassesByItsNumbers) {
  const Workplace here;
  const auto made_from = [&](const std::string& name, const std::string& last_row) {
    std::ofstream(here / name) << "beta,kappa,mps_a,mv_a\n1.8,0.139,1.3,1.5\n1.8,0.141,1.1,1.4\n" << last_row << '\n';
    return provenance_after(here, "scale kc " + name);
  };
  const auto made = made_from("a.csv", "1.8,0.143,0.9,1.3");
  EXPECT_THAT(made.at("command"), HasSubstr("scale kc TABLE"));
  EXPECT_EQ(made_from("b.csv", "1.80, 0.1430, 0.90, 1.3"), made);
  EXPECT_NE(made_from("a.csv", "1.8,0.143,0.91,1.3").at("inputs"), made.at("inputs"));
}

TEST(Provenance, IsInTheResultOfEveryKindOfCommand) {
  const Workplace here;
  for (const std::string command : {"devices", "free-gas --lattice 4x4x4x4", "extrapolate --free-gas 8,12,16"})
    EXPECT_THAT(provenance_after(here, command).at("command"), testing::StartsWith("fugacity " + command));
  EXPECT_THAT(input_checksums(provenance_after(here, "scale chiral-fit \"$DATA/paper/paper_transition.csv\"")),
              testing::ElementsAre(file_checksum("transitions", FUGACITY_DATA_DIR "/paper/paper_transition.csv")));
}

TEST(Provenance, OfAReportHidesTheDirectoriesOfItsAuthor) {
  const Workplace here;
  write_bytes(here / "private/t.csv", "beta,t_over_tpc\n2.4,3\n");
  const Outcome outcome =
      here.shell("cp -r \"$DATA/sample\" private; PATH=/nowhere; " +
                 Workplace::command(
                     "report \"$PWD/private/sample/\" --temperatures=\"$PWD/private/t.csv\" -o \"$PWD/private/out\""));
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  for (const char* const file : {"index.html", "provenance.json"})
    EXPECT_THAT(read_bytes(here / "private/out" / file), AllOf(HasSubstr("=.../t.csv"), Not(HasSubstr("private"))));

  for (const auto& [word, shown] :
       std::map<std::string, std::string>{{"/a/b/c/", ".../c/"},
                                          {"/a,b/c", ".../c"},
                                          {"/a/x,/b/c/y", ".../x,.../y"},
                                          {"--weights=r=/a/x,s=/b/y", "--weights=r=.../x,s=.../y"},
                                          {"-o/a/b", "-o.../b"},
                                          {"a/b/c", "a/b/c"},
                                          {"0/4", "0/4"},
                                          {"/", "/"}})
    EXPECT_EQ(without_directories(word), shown);
}

TEST(Provenance, GivesACommandThatAShellReadsBack) {
  const Workplace here;
  const std::vector<std::string> words{"it's", "$HOME `id` *", "", "a\\b\"", "--mu=0.1:1:0.1"};
  const Outcome outcome = here.shell("fugacity() { printf '%s|' \"$@\"; }; " + Invocation{words}.command());
  EXPECT_EQ(outcome.out, fmt::format("{}|", fmt::join(words, "|")));
}

TEST(Provenance, HasASourceForEveryCitationOfEveryMethod) {
  Provenance all;
  for (int method = 0; method <= static_cast<int>(Method::hadron_gas); ++method)
    all.methods.insert(static_cast<Method>(method));
  for (std::size_t i = 0; i < kRectangleCoefficients.size(); ++i) {
    EnsembleRecipe& recipe = all.ensembles.emplace_back();
    recipe.couplings = {Extents::parse("8x8x8x4"), 2, {0.1, mean_field_csw(2)}, kRectangleCoefficients.at(i), {}, 0.9};
    recipe.couplings.quark.kappa_strange = 0.1;
    recipe.couplings.quark.stout = {1, 0.1};
    const std::string scheme(name_of(static_cast<Splitting>(i)));
    recipe.add(ChainRecipe{{1, "hot", 0, 1, 0, 0, 1, 2, scheme, scheme, {0.1}}, {1}, 2, 1, {1, 2}});
    recipe.add(ChainRecipe{{1, "hot", 0, 1, 1, 4}, {2}, 2, 2});
    for (const Method observable : {Method::traces, Method::condensate, Method::determinant_slopes})
      recipe.noise[{observable, Flavour::light, "probe2", Terms::all, 1e-6, 1e-2}].add(4);
    recipe.loop_smearings.insert({8, 0.1});
    recipe.meson_sources = recipe.flow_step = {1, 1};
    recipe.methods = all.methods;
    recipe.analysis = {4, 1, 2, "auto"};
  }
  const Methods methods(all);
  // An unknown key would keep its brackets, and a sign that LaTeX lacks would become a question mark.
  EXPECT_EQ(methods.latex().find_first_of("[]?"), std::string::npos) << methods.latex();
  const std::string bibtex = methods.bibtex();
  EXPECT_EQ(occurrences(bibtex, "{"), occurrences(bibtex, "}"));
  EXPECT_TRUE(std::ranges::all_of(bibtex, [](char c) { return (c & 0x80) == 0; }));
}

TEST(Provenance, KnowsTheCommitOfAnArchiveWithoutGit) {
  const Workplace here;
  const std::string script = read_bytes(FUGACITY_DATA_DIR "/../cmake/Commit.cmake");
  const auto commit_by = [&](const std::string& text) {
    write_bytes(here / "Commit.cmake",
                std::regex_replace(script, std::regex(R"(set\(archived "[^"]*")"), "set(archived \"" + text + '"'));
    return here.shell(FUGACITY_CMAKE " -DSOURCE=$PWD -DOUTPUT=commit.hpp -P Commit.cmake && cat commit.hpp").out;
  };
  EXPECT_THAT(commit_by("0123456789abcdef0123456789abcdef01234567"), HasSubstr("\"0123456789ab\""));
  EXPECT_THAT(commit_by("Format:%H"), HasSubstr("\"unknown\""));
}

}  // namespace
}  // namespace fugacity
