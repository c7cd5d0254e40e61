// Packs, beside the directories that they stand for.
#include <gmock/gmock.h>

#include "host/io/hdf5/hdf5.hpp"
#include "tests/apps/program.hpp"

namespace fugacity {

namespace {

TEST(Pack, GivesTheAnalysisAndTheReportOfItsDirectory) {
  const Workplace here;
  here.write_tiny_run("correlators = true\nmesons = \"z\"\n");
  here.succeed("run run.toml -o run --chains 2 --trajectories 12 --save-every 2");
  const auto packed = here.succeed("pack run -o packs/all.h5");
  EXPECT_EQ(packed.at("measurements"), 12);
  EXPECT_EQ(packed.at("chains"), 2);
  const auto expected = here.succeed("report run -o first --title run --mu 0.5").at("ensembles");
  EXPECT_GT(expected.at(0).at("trajectories"), 0);

  // Beside its own files, and in another pack, nothing counts twice.
  here.succeed("pack run packs -o again.h5");
  EXPECT_EQ(read_bytes(here / "again.h5"), read_bytes(here / "packs/all.h5"));
  EXPECT_EQ(here.succeed("report run packs -o both --title run").at("ensembles").at(0).at("c2"),
            expected.at(0).at("c2"));
  EXPECT_EQ(read_bytes(here / "both/tables/chains.csv"), read_bytes(here / "first/tables/chains.csv"));

  remove_all(here / "run");
  EXPECT_EQ(here.succeed("analyze packs --mu 0.5").at("ensembles"), expected);
  here.succeed("report packs/all.h5 -o second --title run --mu 0.5");
  EXPECT_EQ(read_bytes(here / "second/index.html"), read_bytes(here / "first/index.html"));
}

TEST(Pack, HoldsTheSampleOfSingleFilesAsTheyAre) {
  const Workplace here;
  const std::filesystem::path data = FUGACITY_DATA_DIR;
  const hdf5::Group pack =
      hdf5::read_part(data / "measurements/validation/16x16x16x4_b2.4_k0.133395.h5", "measurements/0");
  for (const std::filesystem::path& file : std::filesystem::directory_iterator(data / "sample")) {
    EXPECT_TRUE(hdf5::read_file(file) == pack.group(file.filename())) << file;
  }
  EXPECT_EQ(here.succeed("analyze \"$DATA/sample\"").at("ensembles").at(0).at("configurations"), 3);
}

TEST(Pack, OverwritesNothingAndHidesNoDamage) {
  const Workplace here;
  const std::string pack = "pack \"$DATA/sample\" -o ";
  here.succeed(pack + "packs/a.h5");
  here.expect_error(pack + "packs/a.h5", 2, "--force");
  here.succeed(pack + "packs/a.h5 --force");
  here.expect_error(pack + "a.traces.h5", 2, "the name of a pack");
  here.expect_error(pack + "a.tar", 2, "must end in .h5");
  here.expect_error("pack missing -o b.h5", 2, "missing");

  hdf5::Group root = hdf5::read_file(here / "packs/a.h5");
  root.attributes["format_version"] = std::int64_t{2};
  hdf5::write_file(here / "newer.h5", root);
  here.expect_error("analyze newer.h5", 2, "use a newer fugacity");

  copy_file(here / "packs/a.h5", here / "packs/cut.h5");
  resize_file(here / "packs/cut.h5", file_size(here / "packs/a.h5") / 2);
  here.expect_error("analyze packs/cut.h5", 2, "damaged");
  EXPECT_THAT(here.attempt("analyze packs").err, testing::HasSubstr("its measurements are left out"));
}

}  // namespace

}  // namespace fugacity
