// Packs, beside the directories that they stand for.
#include <gmock/gmock.h>

#include <cmath>

#include "host/campaign/stored_chains.hpp"
#include "host/io/hdf5/packed_measurements.hpp"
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
  // Only the command and the paths of its inputs differ.
  const auto page = [&](const std::string& report) {
    std::string html = read_bytes(here / report / "index.html");
    const std::size_t command = html.find("\ncommand  ");
    return html.erase(command, html.find("</pre>", command) - command);
  };
  EXPECT_EQ(page("second"), page("first"));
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

std::int64_t pack_version(const std::filesystem::path& pack) {
  return hdf5::read_outline(pack, 0).attribute<std::int64_t>("format_version");
}

TEST(Pack, RepacksFormat1WithEveryBitInLessSpace) {
  const Workplace here;
  for (const std::string name : {"cold/12x12x12x24_b1.85_k0.14019.h5", "validation/16x16x16x4_b2.4_k0.133395.h5"}) {
    const std::filesystem::path old = FUGACITY_DATA_DIR "/measurements/" + name;
    ASSERT_EQ(pack_version(old), 1) << name << " is a sample of format 1, and must not be repacked";
    here.succeed("pack \"$DATA/measurements/" + name + "\" -o new.h5 --force");
    EXPECT_EQ(pack_version(here / "new.h5"), 2);
    EXPECT_LT(file_size(here / "new.h5"), file_size(old) / 2);
    const hdf5::Group stored = hdf5::read_part(old, "measurements/0");
    const std::vector<std::filesystem::path> members = measurements_in_pack(here / "new.h5");
    ASSERT_EQ(members.size(), stored.groups.size());
    for (const std::filesystem::path& member : members)
      EXPECT_TRUE(same_bits(read_measurement_tree(member), stored.group(member.filename()))) << member;
    EXPECT_EQ(here.succeed("analyze new.h5").at("ensembles"),
              here.succeed("analyze \"$DATA/measurements/" + name + "\"").at("ensembles"));
  }
}

TEST(Pack, RoundsHistoriesOnlyOnRequestAndFarBelowTheirNoise) {
  const Workplace here;
  write_bytes(here / "run.toml",
              "lattice = '4x4x4x4'\ngauge_action = 'wilson'\nbeta = 5.7\nkappa = 0\norder = 0\npressure = true\n"
              "thermalize = 20\ntrajectories = 300\nsave_every = 30\nlength = 0.5\n");
  here.succeed("run run.toml -o run");
  here.succeed("pack run -o exact.h5");
  here.succeed("pack run -o rounded.h5 --round-histories");
  remove_all(here / "run");  // Otherwise its exact history would be found, and preferred.
  const StoredChains exact = chains_in_pack(here / "exact.h5").at(0);
  const StoredChains rounded = chains_in_pack(here / "rounded.h5").at(0);
  EXPECT_FALSE(exact.is_rounded);
  EXPECT_TRUE(rounded.is_rounded);
  EXPECT_LT(file_size(here / "rounded.h5"), file_size(here / "exact.h5") * 2 / 3);

  const hdf5::Group before = encode_chain(exact.chains.at(0)).group("history");
  const hdf5::Group after = encode_chain(rounded.chains.at(0)).group("history");
  for (const auto& [name, column] : before.datasets) {
    const std::vector<double>& values = before.dataset<double>(name).values;
    const bool is_noisy = name.starts_with("line_") || name.starts_with("polyakov_") || name == "link_trace" ||
                          name == "rectangle" || name == "seconds";
    EXPECT_EQ(column != after.datasets.at(name), is_noisy) << name;
    double largest_shift = 0;
    double squared_changes = 0;
    for (std::size_t n = 1; n < values.size(); ++n) {
      largest_shift = std::max(largest_shift, std::abs(after.dataset<double>(name).values.at(n) - values[n]));
      squared_changes += std::pow(values[n] - values[n - 1], 2);
    }
    EXPECT_LE(largest_shift, std::sqrt(squared_changes / static_cast<double>(values.size())) / 100) << name;
  }

  // The analysis still takes the history for that of the measurements.
  EXPECT_EQ(here.succeed("analyze rounded.h5").at("ensembles").at(0).at("trajectories"), 271);
  // The provenance tells the two apart.
  for (const std::string name : {"exact", "rounded"}) {
    const auto provenance = nlohmann::json::parse(here.attempt("analyze " + name + ".h5 --json").out).at("provenance");
    EXPECT_EQ(provenance.at("ensembles").at(0).at("generation").at(0).contains("rounded_history"), name == "rounded");
    EXPECT_EQ(provenance.at("methods").dump().find("was rounded") != std::string::npos, name == "rounded");
  }
  // Repacking keeps the mark, and rounds no further.
  for (const std::string flag : {"", " --round-histories"}) {
    here.succeed("pack rounded.h5 -o again.h5 --force" + flag);
    EXPECT_TRUE(read_bytes(here / "again.h5") == read_bytes(here / "rounded.h5")) << flag;
  }
}

TEST(Pack, NeverRoundsTheRectangleOfAnActionThatHasOne) {
  const Workplace here;
  const std::string name = "/measurements/cold/12x12x12x24_b1.85_k0.14019.h5";
  here.succeed("pack \"$DATA" + name + "\" -o rounded.h5 --round-histories");
  const auto column = [](const std::filesystem::path& pack, const std::string& quantity) {
    return hdf5::read_part(pack, "chains/0/0/history").dataset<double>(quantity).values;
  };
  EXPECT_EQ(column(here / "rounded.h5", "rectangle"), column(FUGACITY_DATA_DIR + name, "rectangle"));
  EXPECT_NE(column(here / "rounded.h5", "link_trace"), column(FUGACITY_DATA_DIR + name, "link_trace"));
}

TEST(Pack, KeepsTheShippedDataBelow40MB) {
  std::uintmax_t bytes = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(FUGACITY_DATA_DIR))
    bytes += entry.is_regular_file() ? entry.file_size() : 0;
  EXPECT_LT(bytes, 40'000'000);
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
  root.attributes["format_version"] = std::int64_t{3};
  hdf5::write_file(here / "newer.h5", root);
  here.expect_error("analyze newer.h5", 2, "use a newer fugacity");

  copy_file(here / "packs/a.h5", here / "packs/cut.h5");
  resize_file(here / "packs/cut.h5", file_size(here / "packs/a.h5") / 2);
  here.expect_error("analyze packs/cut.h5", 2, "damaged");
  EXPECT_THAT(here.attempt("analyze packs").err, testing::HasSubstr("its measurements are left out"));
}

}  // namespace

}  // namespace fugacity
