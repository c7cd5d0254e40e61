// The command line's contract: JSON keys, exit statuses and errors.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <fstream>

#include "tests/apps/program.hpp"

namespace fugacity {
namespace {

using testing::HasSubstr;

const std::string kRough = "\"$DATA/reference/rough_4x4x4x4.nersc\" ";
const std::string kShortChain = "generate --beta 2.4 --kappa 0.133395 --thermalize 1 --trajectories 1 --length 0.2 ";

TEST(Commands, RunEqualsGenerateThenMeasureThenAnalyze) {
  const Workplace here;
  here.write_tiny_run();
  const auto run = here.succeed("run run.toml -o run").at("ensembles").at(0);
  const auto chain = here.succeed(
      "generate --lattice 4x4x4x4 --beta 2.4 --kappa 0.11 --thermalize 2 --trajectories 4 "
      "--save-every 1 --length 0.5 -o fields");
  const auto measured =
      here.succeed("measure fields --dilution probe1 --noise 4 --noise-rest 2 -o traces").at("configurations");
  const auto analysed = here.succeed("analyze traces").at("ensembles").at(0);

  for (const char* key : {"beta", "kappa", "c2", "c4", "c2_isospin", "c4_isospin"})
    EXPECT_EQ(run.at(key), analysed.at(key)) << key;
  EXPECT_GT(run.at("c2_isospin").at("value"), 0);
  ASSERT_EQ(measured.size(), 4);
  EXPECT_EQ(measured[3].at("solves"), 4 * (6 + 1) + 2 * (6 + 1) * 4);
  EXPECT_EQ(measured[3].at("D").size(), 4);
  EXPECT_GT(measured[3].at("D_error").at(3), 0);
  for (const char* key : {"plaquette", "exp_minus_dH"}) EXPECT_GT(chain.at(key).at("value"), 0) << key;
  for (const char* key : {"acceptance", "seconds_per_trajectory"}) EXPECT_GT(chain.at(key), 0) << key;
  const auto last = here.succeed("inspect " + chain.at("last_configuration").get<std::string>());
  EXPECT_EQ(last.at("plaquette"), measured[3].at("plaquette"));
  EXPECT_EQ(here.succeed("status run").at("ensembles").at(0).at("measured_configurations"), 4);
}

TEST(Commands, AnyEvenExtentsWork) {
  const Workplace here;
  for (const std::string lattice : {"4x6x4x4", "6x6x6x6", "10x10x10x4"}) {
    here.succeed(fmt::format("{0} --lattice {1} -o {1}", kShortChain, lattice));
    const auto measured = here.succeed("measure " + lattice + " --dilution probe1 --order 2 --noise 2 -o traces");
    EXPECT_GT(measured.at("configurations").at(0).at("D").at(1), 0) << lattice;
  }
  EXPECT_EQ(here.succeed("analyze traces").at("ensembles").size(), 3);
}

TEST(Commands, BadInputGivesOneErrorAndWritesNothing) {
  const Workplace here;
  std::string field = read_bytes(FUGACITY_DATA_DIR "/reference/rough_4x4x4x4.nersc");
  write_bytes(here / "short.nersc", field.substr(0, 100000));
  field[50000] ^= 4;
  write_bytes(here / "flipped.nersc", field);
  const std::string measure = "measure --kappa 0.13 --csw 1 -o out ";
  for (const auto& [arguments, cause] : std::vector<std::pair<std::string, std::string>>{
           {kShortChain + "-o out --lattice 5x4x4x4", "even"},
           {kShortChain + "-o out --lattice 256x256x256x64", "too big for memory"},
           {kShortChain + "-o out", "--lattice is required"},
           {kShortChain + "-o out --lattice 4x4x4x4 --integrator euler", "unknown integrator"},
           {kShortChain + "-o out --lattice 4x4x4x4 --start flipped.nersc", "checksum"},
           {fmt::format("{} -o out --lattice 4x4x4x6 --start {}", kShortChain, kRough), "4x4x4x4"},
           {kShortChain + "-o out --lattice 4x4x4x4 --max-time soon", "--max-time"},
           {kShortChain + "-o short.nersc/out --lattice 4x4x4x4", "short.nersc/out"},
           {measure + kRough + "flipped.nersc", "checksum"},
           {measure + "short.nersc", "short.nersc"},
           {measure + "absent.nersc", "absent.nersc"},
           {measure + kRough + "--order 9", "--order"},
           {measure + kRough + "--tol 0", "--tol"},
           {measure + kRough + "--dilution fine", "unknown dilution"},
           {"measure --kappa 0.13 -o out " + kRough, "--beta or --csw"},
           {"measure --kappa 1.3 --csw 1 -o out " + kRough, "hopping parameter"},
           {"run absent.toml -o out", "absent.toml"},
           {"devices --frobnicate", "--frobnicate"}}) {
    here.expect_error(arguments, 2, cause);
    EXPECT_FALSE(exists(here / "out")) << arguments;
  }
}

TEST(Commands, SolverFailureIsAnErrorAndStoresNoResult) {
  const Workplace here;
  here.expect_error("measure " + kRough + "--kappa 0.14 --csw 1 --max-iterations 3 -o out", 1, "did not converge");
  here.expect_error("measure " + kRough + "--kappa 0.14 --csw 1 --tol 1e-25 -o out", 1, "did not converge");
  here.expect_error(kShortChain + "--lattice 4x4x4x4 --max-iterations 3 -o out", 1, "did not converge");
  EXPECT_THAT(here.results("out"), testing::IsEmpty());
}

TEST(Commands, WithoutAGpuAutoTakesTheCpuAndCudaIsRefused) {
  const Workplace here;
  if (!here.succeed("devices").at("gpus").empty()) GTEST_SKIP() << "this machine has a GPU";
  const std::string bench = "bench solve " + kRough + "--kappa 0.13 --csw 1 --tol 1e-8 --json --backend ";
  here.expect_error(bench + "cuda", 2, "no CUDA device");
  const Outcome outcome = here.attempt(bench + "auto");
  EXPECT_THAT(outcome.err, testing::MatchesRegex("Using CPU [^\n]*no GPU[^\n]*\n"));
  EXPECT_LE(outcome.json().at("true_residual"), 1e-8);
  EXPECT_GT(outcome.json().at("seconds"), 0);
}

TEST(Commands, MoreReplicasCanBeAddedButNotOtherPhysics) {
  const Workplace here;
  const std::string measure = "measure " + kRough + "--csw 1 --dilution probe1 --order 2 ";
  here.succeed(measure + "--kappa 0.1 --noise 2 -o later");
  here.succeed(measure + "--kappa 0.1 --noise 5 -o later");
  here.succeed(measure + "--kappa 0.1 --noise 3 -o later");
  here.succeed(measure + "--kappa 0.1 --noise 5 -o once");
  here.expect_error(measure + "--kappa 0.11 --noise 6 -o later", 2, "kappa was 0.1 and is now 0.11");
  EXPECT_EQ(here.results("later"), here.results("once"));
}

TEST(Commands, FieldsOfOtherSeaQuarksStayApartAndAReplacedFieldIsNoticed) {
  const Workplace here;
  const std::string generate = "generate --lattice 4x4x4x4 --beta 2.4 --thermalize 2 --trajectories 1 ";
  here.succeed(generate + "--kappa 0 -o fields/quenched");
  here.succeed(generate + "--kappa 0.1 -o fields/full");
  const std::string measure = "measure fields --kappa 0.1 --dilution probe1 --order 2 -o traces";
  EXPECT_THAT(here.attempt(measure).err, HasSubstr("on fields generated with 0 and 0"));
  const auto ensembles = here.succeed("analyze traces").at("ensembles");
  ASSERT_EQ(ensembles.size(), 2);
  EXPECT_THAT(ensembles[0].at("notes").dump(), HasSubstr("generated with kappa 0 "));

  remove_all(here / "fields/full");
  here.succeed(generate + "--kappa 0.1 --solver cg -o fields/full");
  EXPECT_THAT(here.attempt(measure).err, HasSubstr("files that were replaced"));
  EXPECT_EQ(here.succeed("status traces").at("measured_configurations"), 2);

  here.succeed(generate + "--kappa 0 --gauge-action wilson -o wilson");
  here.expect_error("measure wilson --kappa 0.1 -o traces", 2, "--csw is required");
}

TEST(Commands, DryRunPrintsThePlanAndWritesNothing) {
  const Workplace here;
  const auto plan = here.succeed("run \"$DATA/runs/paper_0.80.toml\" --lattice 4x4x4x4 --dry-run -o out");
  EXPECT_EQ(plan.at("ensembles").size(), 12);
  EXPECT_EQ(plan.at("ensembles").at(0).at("configurations"), 550);
  for (const char* key : {"seconds", "memory_bytes", "disk_bytes"}) EXPECT_GT(plan.at(key), 0) << key;
  EXPECT_FALSE(exists(here / "out"));
}

TEST(Commands, NoiseBenchmarkRanksTimeDilutionAboveThePaper) {
  const Workplace here;
  const auto schemes =
      here.succeed("bench noise " + kRough + "--kappa 0.12 --csw 1 --order 1 --schemes paper,time").at("schemes");
  const auto cost = [&](int i) { return schemes.at(i).at("variance_times_solves").at(0).at("value").get<double>(); };
  EXPECT_GT(cost(0), 3 * cost(1));
}

TEST(SharedEnsembles, PlaquetteAgreesWithOpenQcd) {
  std::ifstream file(FUGACITY_SHARED_DIR "/reference/ensembles.json");
  if (!file) GTEST_SKIP() << "there is no ../shared";
  const auto expected = nlohmann::json::parse(file).at("ensembles").at(0);
  const auto found = Workplace()
                         .succeed(
                             "generate --lattice 8x8x8x4 --beta 2.40 --kappa 0.133395 --thermalize 40 "
                             "--trajectories 100 --save-every 100 -o out")
                         .at("plaquette");
  const double error = std::hypot(found.at("error").get<double>(), expected.at("error").get<double>());
  EXPECT_LT(error, 1e-3);
  EXPECT_NEAR(found.at("value"), expected.at("plaquette"), 3.5 * error);
}

}  // namespace
}  // namespace fugacity
