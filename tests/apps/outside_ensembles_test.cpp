// `measure` and `analyze` on directories as other programs and their users leave them.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "host/io/gauge/gauge_file.hpp"
#include "host/io/hdf5/measurement_file.hpp"
#include "tests/apps/program.hpp"

namespace fugacity {
namespace {

using testing::HasSubstr;

class OutsideEnsembles : public testing::Test {
 protected:
  /// Random links, which differ with `seed`.
  static std::unique_ptr<Engine> random_field(std::uint64_t seed) {
    auto engine = make_engine(find_cpus(1).front(), {4, 4, 4, 4});
    engine->randomize({seed});
    return engine;
  }
  void save(const std::string& name, const GaugeFile& content, const GaugeEncoding& encoding = {"ildg"}) const {
    create_directories((here / name).parent_path());
    write_gauge_file(here / name, content, encoding);
  }
  /// The files PREFIX + number, of which number n holds the field offset + n.
  void put(const std::string& prefix, std::initializer_list<int> numbers, int offset = 0) const {
    for (const int n : numbers) save(prefix + std::to_string(n), {.field = random_field(offset + n)->store()});
  }
  void sh(const std::string& command) const { ASSERT_EQ(here.shell(command).status, 0) << command; }

  /// Returns how many configurations it worked on.
  int measure(const std::string& arguments) {
    const Outcome outcome = here.attempt(kMeasure + arguments);
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    messages = outcome.err;
    const std::size_t at = messages.find("Measuring ");
    return at == std::string::npos ? 0 : std::stoi(messages.substr(at + 10));
  }
  [[nodiscard]] nlohmann::json analysed(const std::string& arguments) const {
    const auto ensembles = here.succeed("analyze " + arguments).at("ensembles");
    EXPECT_EQ(ensembles.size(), 1);
    return ensembles.at(0);
  }
  [[nodiscard]] std::string counts(const std::string& arguments) const {
    const auto ensemble = analysed(arguments);
    return fmt::format("{} in {}", ensemble.at("configurations").get<int>(), ensemble.at("chains").get<int>());
  }
  /// Leaves only what version 0.1 stored.
  void make_old(const std::string& directory) const {
    for (const auto& file : find_measurement_files(here / directory)) {
      Measurement measurement = read_measurement(file);
      measurement.places.clear();
      write_measurement(file, measurement);
    }
  }

  static constexpr const char* kMeasure = "measure --beta 2.4 --kappa 0.1 --order 2 --dilution probe1 --noise 2 ";
  Workplace here;
  std::string messages;
};

TEST_F(OutsideEnsembles, DoNotDependOnSpellingMovesOrShards) {
  put("cfg/a/conf.", {8, 9, 10, 11, 12});
  put("cfg/b/conf.", {8, 9}, 100);
  sh("cp cfg/a/conf.12 cfg/a/conf.13 && echo text > cfg/a/conf.8.info && ln -s cfg link");
  EXPECT_EQ(measure("cfg -o once"), 8);
  EXPECT_THAT(messages, HasSubstr("a/conf.*: 6 configuration(s), 8 to 13 in steps of 1, by the names"));
  EXPECT_THAT(messages, HasSubstr("Passed over 1"));
  EXPECT_EQ(measure("cfg/*/* -o shards --shard 1/2") + measure("link -o shards --shard 0/2"), 8);

  EXPECT_EQ(measure("\"$PWD\"/link/b/ ./cfg/b/../a/conf.[89]* -o parts"), 4);
  sh("mv cfg moved && rm moved/a/conf.8 && mv parts grown");
  EXPECT_EQ(measure("moved/a/conf.1[012] -o grown"), 3);
  EXPECT_EQ(counts("grown"), "7 in 2");
  sh("rm moved/a/conf.12");
  EXPECT_EQ(measure("moved -o grown"), 1);
  for (const std::string directory : {"shards", "grown"}) {
    EXPECT_EQ(here.results(directory), here.results("once"));
    EXPECT_EQ(analysed(directory + " --skip 1").at("c2"), analysed("once --skip 1").at("c2"));
  }
  EXPECT_EQ(counts("once --skip 1"), "6 in 2");
}

TEST_F(OutsideEnsembles, GiveARepeatItsOwnNoiseButNotARenamedFile) {
  put("conf.", {1, 2});
  sh("touch -d yesterday conf.2 && ln -s conf.1 conf.0");
  const auto measured = here.succeed(std::string(kMeasure) + "conf.* -o t").at("configurations");
  EXPECT_NE(measured.at(0).at("D"), measured.at(1).at("D"));
  sh("mv conf.2 conf.3");
  EXPECT_EQ(measure("conf.* -o t"), 0);
  EXPECT_EQ(counts("t"), "3 in 1");

  put("c/u.", {1, 2});
  measure("c -o u");
  sh("cp c/u.2 c/u.3 && cp c/u.1 c/u.2 && rm c/u.1");
  EXPECT_EQ(measure("c -o u"), 0);
  EXPECT_EQ(counts("u"), "2 in 1");
}

TEST_F(OutsideEnsembles, CountCopiesInAnyFormatOrGaugeOnce) {
  put("cfg/conf.", {1, 2});
  for (const int n : {1, 2}) {
    save(fmt::format("single/u{}0.nersc", n), {.field = random_field(n)->store()}, {"nersc", 32});
    save(fmt::format("fixed/conf.{}", n), {.field = random_field(n)->in_coulomb_gauge({1e-3})}, {"openqcd"});
  }
  sh("gzip single/*");
  EXPECT_EQ(measure("cfg single fixed -o t"), 2);
  EXPECT_EQ(measure("single -o t"), 0);
  EXPECT_EQ(measure("fixed -o other"), 2);
  EXPECT_EQ(counts("t other"), "2 in 1");
}

TEST_F(OutsideEnsembles, ReplaceOnlyWhatWasReplaced) {
  put("a/conf.", {1, 2, 3});
  measure("a -o t");
  sh("rm a/conf.1 && mv a/conf.3 a/conf.4");
  put("a/conf.", {2, 3}, 50);
  put("b/conf.", {1, 2}, 100);
  EXPECT_EQ(measure("a b -o t"), 4);
  EXPECT_THAT(messages, HasSubstr("set aside as *.replaced.h5: 1 (a/conf.2)"));
  EXPECT_EQ(counts("t"), "6 in 2");
  sh("ls t/conf.2.*.replaced.h5");
}

TEST_F(OutsideEnsembles, OfVersion01Resume) {
  put("a/conf.", {1, 2, 3, 4});
  put("b/conf.", {1, 2}, 100);
  measure("a b -o t");
  make_old("t");
  sh("sha1sum t/* > sums");
  put("a/conf.", {5});
  EXPECT_EQ(measure("\"$PWD/a\" -o t"), 1);
  sh("sha1sum -c sums");
  EXPECT_EQ(counts("t"), "7 in 2");
  put("a/conf.", {2}, 50);
  EXPECT_EQ(measure("a/conf.2 -o t"), 1);
  EXPECT_EQ(counts("t"), "7 in 2");
}

TEST_F(OutsideEnsembles, RunMeasuresAReplacedFieldAgain) {
  here.write_tiny_run();
  const auto before = here.succeed("run run.toml -o out").at("ensembles").at(0);
  const std::string name = "out/4x4x4x4_b2.4_k0.11/chain0_000002.nersc";
  GaugeFile file = read_gauge_file(here / name);
  file.field = random_field(1)->store();
  save(name, file, {});
  const auto after = here.succeed("run run.toml -o out").at("ensembles").at(0);
  EXPECT_EQ(after.at("configurations"), 4);
  EXPECT_LT(after.at("plaquette").at("value"), before.at("plaquette").at("value").get<double>() - 0.1);
}

TEST_F(OutsideEnsembles, ThatAreNotOneAreRefusedOrKeptApart) {
  put("cfg/lat.", {1, 2});
  for (const int n : {1, 2}) {
    const auto smooth = make_engine(find_cpus(1).front(), {4, 4, 4, 4});
    smooth->rotate_centre(n);
    save(fmt::format("cfg/lat_smr.{}", n), {.field = smooth->store()});
  }
  here.expect_error(std::string(kMeasure) + "cfg -o t", 2, "evidently not one ensemble");
  EXPECT_FALSE(exists(here / "t"));
  measure("cfg/lat.* -o t");
  measure("cfg/lat_smr.* -o t");
  EXPECT_EQ(here.succeed("analyze t").at("ensembles").size(), 2);
  EXPECT_EQ(measure("cfg -o t --one-ensemble"), 0);
  EXPECT_EQ(counts("t"), "4 in 2");
}

TEST_F(OutsideEnsembles, HaveChainsAndOrdersThatCanBeOverruled) {
  put("part1/conf.", {1, 2});
  put("part2/conf.", {1}, 10);
  measure("part? -o t --chain all");
  put("part2/conf.", {2}, 10);
  measure("part? -o t");
  EXPECT_EQ(counts("t"), "4 in 1");
  EXPECT_EQ(measure("part? -o t --chain auto"), 0);
  EXPECT_EQ(counts("t"), "4 in 2");

  for (const int n : {1, 2}) {
    save(fmt::format("n/lat.{}", n), {.field = random_field(n)->store(), .position = {{1, 30 - 10 * n}}}, {});
  }
  sh("LC_ALL=C sed -i '/^FUGACITY_/d' n/*");
  const auto first_file = [&](const std::string& flag) {
    return here.succeed(kMeasure + ("n --dry-run " + flag)).at("found").at("chains").at(0).at("files").at(0).dump();
  };
  EXPECT_THAT(first_file(""), HasSubstr("lat.2"));
  EXPECT_THAT(first_file("--ignore-header-numbers"), HasSubstr("lat.1"));
}

TEST_F(OutsideEnsembles, ThatMayBePiecesOfOneChainSaySo) {
  put("job1/conf.", {1, 2});
  put("job2/conf.", {3, 4});
  measure("job? -o t");
  EXPECT_THAT(messages, HasSubstr("go on where"));
  EXPECT_THAT(analysed("t --skip 1").at("notes").dump(), HasSubstr("go on where"));
  measure("job? -o t --chain all");
  EXPECT_THAT(analysed("t").at("notes").dump(), testing::Not(HasSubstr("go on where")));

  for (const int n : {1, 2, 3, 4, 5}) put(fmt::format("loose/{}/conf.", static_cast<char>('a' + n)), {7}, 10 * n);
  measure("loose -o u");
  EXPECT_THAT(messages, HasSubstr("5 chains have only one or two configurations"));
}

TEST_F(OutsideEnsembles, HaveTheCouplingsInTheirPathsChecked) {
  put("scan/b2.40_k0.10/conf.", {1, 2});
  put("scan/b2.42_k0.10/conf.", {1, 2}, 10);
  put("more/beta2p4/conf.", {1, 2}, 20);
  here.expect_error(std::string(kMeasure) + "scan --dry-run", 2, "evidently not one ensemble");
  measure("scan/b2.40* more -o t");
  EXPECT_THAT(messages, testing::Not(HasSubstr("in its name")));
  measure("scan/b2.42* -o u");
  EXPECT_THAT(messages, HasSubstr("has beta 2.42 in its name, but is measured with beta 2.4"));
  EXPECT_EQ(here.succeed("analyze t u").at("ensembles").size(), 2);
}

TEST_F(OutsideEnsembles, PassOverLeftoversButNoLostField) {
  put("c/conf.", {1, 2});
  sh("ln -s conf.9 c/latest && printf 'BZh9\\1\\2' > c/conf.1.bz2");
  EXPECT_EQ(measure("c -o t"), 2);
  sh("ln -s /nowhere/conf.3 c/conf.3");
  here.expect_error(std::string(kMeasure) + "c -o t", 2, "conf.3");
  sh("rm c/conf.3 c/conf.1");
  here.expect_error(std::string(kMeasure) + "c -o t", 2, "conf.1.bz2");
}

TEST_F(OutsideEnsembles, TakeAGaugeActionAndADryRun) {
  put("conf.", {1, 2});
  const std::string wilson = std::string(kMeasure) + "--gauge-action wilson ";
  here.expect_error(wilson + "conf.1 -o t", 2, "--csw is required");
  here.expect_error(wilson + "conf.1 --csw 1", 2, "--output is required");
  const auto plan = here.succeed(wilson + "conf.* --csw 1 --dry-run -o t");
  for (const char* key : {"to_measure", "seconds", "memory_bytes", "disk_bytes"}) EXPECT_GT(plan.at(key), 0) << key;
  EXPECT_FALSE(exists(here / "t"));

  measure("conf.1 --csw 1 -o t");
  EXPECT_EQ(measure("conf.* --csw 1 --gauge-action wilson -o t"), 1);
  for (const auto& file : find_measurement_files(here / "t")) EXPECT_EQ(read_measurement(file).c1, 0);
  here.expect_error(std::string(kMeasure) + "conf.* --csw 1 -o t", 2, "--gauge-action was 0");
  save("own", {.field = random_field(3)->store(), .c1 = -0.331}, {});
  here.expect_error(wilson + "own --csw 1 -o u", 2, "was generated with c1 = -0.331");
  EXPECT_EQ(here.succeed("inspect own").at("had_checksum"), true);
}

}  // namespace
}  // namespace fugacity
