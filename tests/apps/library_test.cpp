// A program that calls the library gets what the commands give.
#include <gmock/gmock.h>

#include <regex>

#include "host/fugacity.hpp"
#include "host/output/jobs/job_output.hpp"
#include "tests/apps/program.hpp"

namespace fugacity {
namespace {

/// Without what depends on the clock or on the output directory, and without the texts, which name settings as keys in
/// the library and as flags in the command.
nlohmann::json comparable(const nlohmann::json& json) {
  nlohmann::json kept;
  const nlohmann::json leaves = nlohmann::json::parse(json.dump()).flatten();
  for (const auto& leaf : leaves.items()) {
    const bool is_text = leaf.value().is_string() && !leaf.key().ends_with("/code");
    if (!is_text && leaf.key().find("seconds") == std::string::npos) kept[leaf.key()] = leaf.value();
  }
  return kept;
}

TEST(LibraryJobs, GiveTheCommandsResultsForEveryObservable) {
  const Workplace here;
  here.write_tiny_run(
      "kappa_strange = 0.1\nquenched_strange = true\ncorrelators = true\nmesons = 't'\nmeson_sources = 2\n"
      "wilson_loops = true\nflow = 0.1\ncondensate = true\n");
  const nlohmann::json expected = here.succeed("run run.toml -o command");

  const Job job{.output = here / "library", .devices = {Backend::cpu, {}, 1}};
  const RunResult result = run(read_run_file(here / "run.toml"), job);
  ASSERT_TRUE(result.is_finished);
  ASSERT_TRUE(result.analysis);
  EXPECT_EQ(here.results("library"), here.results("command"));
  const EnsembleResult& ensemble = result.analysis->ensembles.at(0);
  const nlohmann::json& printed = expected.at("ensembles").at(0);
  EXPECT_EQ(coefficient_of(ensemble, "c2").value, printed.at("c2").at("value"));
  EXPECT_TRUE(ensemble.heavy_quarks && ensemble.flow && ensemble.potential && ensemble.condensate.strange);
  const nlohmann::json own = comparable(analysis_output(*result.analysis).json.at("ensembles"));
  EXPECT_EQ(nlohmann::json::diff(own, comparable(expected.at("ensembles"))), nlohmann::json::array());

  const Status status = status_of(job.output);
  EXPECT_EQ(status.state, RunState::finished);
  EXPECT_EQ(status.measured.done, printed.at("configurations"));
}

TEST(LibraryJobs, GiveTheCommandsJointResultsWithTheirTemperatures) {
  const Workplace here;
  const Analysis analysis = analyze(AnalysisRequest{{FUGACITY_DATA_DIR "/measurements/small_scale"}});
  EXPECT_FALSE(analysis.scale.transitions.empty());
  nlohmann::json expected = here.succeed("analyze $DATA/measurements/small_scale");
  expected.erase("diagnostics");
  Json own = analysis_output(analysis).json;
  EXPECT_EQ(own.at("provenance").at("command"), "not recorded");
  EXPECT_EQ(own.at("provenance").at("ensembles").size(), analysis.ensembles.size());
  own.erase("provenance");
  EXPECT_EQ(nlohmann::json::diff(comparable(own), comparable(expected)), nlohmann::json::array());
}

TEST(LibraryJobs, ResumeInTheProcessThatRanOutOfTime) {
  const Workplace here;
  here.write_tiny_run();
  const std::vector<Settings> settings = read_run_file(here / "run.toml");
  Job job{.output = here / "out", .devices = {Backend::cpu, {}, 1}, .max_seconds = 1e-6};
  EXPECT_FALSE(run(settings, job).is_finished);
  job.max_seconds.reset();
  EXPECT_TRUE(run(settings, job).is_finished);
}

TEST(LibraryJobs, RefuseARequestWithoutInput) {
  const Workplace here;
  EXPECT_THROW(analyze(AnalysisRequest{}), InputError);
  EXPECT_THROW(analyze(AnalysisRequest{{""}}), InputError);
  EXPECT_THROW(measure(MeasureRequest{}, {}, {.output = here / "out"}), InputError);
}

TEST(LibraryJobs, KeepThePartsOfVersion02ThroughCopies) {
  Measurement first;
  first.parts.get<StrangeMesons>().kaon.sources = 3;
  Measurement second = first;
  second.strange_mesons.kaon.sources = 5;
  EXPECT_EQ(first.strange_mesons.kaon.sources, 3);
  EXPECT_EQ(second.parts.get<StrangeMesons>().kaon.sources, 5);
}

TEST(Codes, StandInTheManualWithTheirSeverities) {
  const std::string page = read_bytes(FUGACITY_DATA_DIR "/../docs/diagnostics.md");
  const std::regex row(R"(\n\| `(\w+)` \| (note|warning|doubt) \| [^|]+ \| [^|]+ \|)");
  std::vector<std::string> listed;
  for (std::sregex_iterator found(page.begin(), page.end(), row), end; found != end; ++found)
    listed.push_back(found->format("$1 $2"));
  std::vector<std::string> known;
  for (const CatalogueEntry& entry : kCatalogue)
    known.push_back(message(entry.name, ' ', Named<Severity>(entry.severity)));
  EXPECT_THAT(listed, testing::UnorderedElementsAreArray(known));
}

TEST(Codes, OfTheChainsAndOfTheSettingsShareTheListOfGenerate) {
  const nlohmann::json generated = Workplace().succeed(
      "generate --lattice 4x4x4x4 --beta 2.4 --kappa 0 --csw 1 --thermalize 1 --trajectories 2 -o fields");
  std::vector<std::string> codes;
  for (const nlohmann::json& own : generated.at("diagnostics")) codes.push_back(own.at("code"));
  EXPECT_THAT(codes, testing::IsSupersetOf({"short_thermalization", "idle_option"}));
}

TEST(Codes, ReachTheJsonWithTheirArgumentsAlsoThroughAPack) {
  const Workplace here;
  write_gauge_file(here / "conf.1",
                   {.field = read_gauge_file(FUGACITY_DATA_DIR "/reference/rough_4x4x4x4.nersc").field});
  std::string bytes = read_bytes(here / "conf.1");
  write_bytes(here / "conf.1", bytes.insert(bytes.find("END_HEADER"), "BETA = 1.95\n"));
  const auto find = [](const nlohmann::json& owner, const std::string& code) {
    for (const nlohmann::json& own : owner.at("diagnostics")) {
      if (own.at("code") == code) return own;
    }
    return nlohmann::json();
  };
  const nlohmann::json measured = here.succeed("measure conf.1 --beta 2.4 --kappa 0.11 --order 2 --tol 0.01 -o t");
  EXPECT_EQ(find(measured, "questionable_setting").at("severity"), "warning");
  here.succeed("pack t -o t.h5");
  const nlohmann::json ensemble = here.succeed("analyze t.h5").at("ensembles").at(0);
  EXPECT_EQ(find(ensemble, "stated_beta").at("arguments").at("used"), 2.4);
  const nlohmann::json loose = find(ensemble, "loose_tolerance");
  EXPECT_EQ(loose.at("severity"), "doubt");
  EXPECT_EQ(loose.at("arguments").at("tolerance"), 0.01);
  EXPECT_THAT(loose.at("taints").get<std::vector<std::string>>(), testing::Contains("traces"));
}

}  // namespace
}  // namespace fugacity
