#include "host/io/hdf5/packed_measurements.hpp"

#include <limits>
#include <random>

#include "host/io/hdf5/pack_tables.hpp"
#include "tests/fuzz/tree_mutation.hpp"
#include "tests/host/io/io_testing.hpp"

namespace fugacity {
namespace {

class PackedMeasurements : public testing::Test {
 protected:
  /// Trees of three alternating layouts in two directories, with all that == would not tell apart.
  static std::vector<PackMember> members(int count, std::size_t length, std::uint64_t seed = 1) {
    std::mt19937_64 random(seed);
    std::vector<PackMember> all;
    for (int n = 0; n < count; ++n) {
      hdf5::Group tree;
      tree.attributes = {{"same", 0.1}, {"id", std::uint64_t{random()}}, {"zero", n % 2 == 0 ? 0.0 : -0.0}};
      hdf5::Group& inner = tree.groups["inner"];
      inner.attributes = {{"file", std::string(n % 5, 'x')}, {"number", std::int64_t{-n}}};
      inner.groups["file"].attributes["a/b"] = std::int64_t{n == 4 ? 1 : 0};
      hdf5::Array<double> values{{length, n % 3 == 0 ? 2U : 3U}, {}};
      while (values.values.size() < length * values.shape[1]) values.values.push_back(static_cast<double>(random()));
      values.values.front() = std::numeric_limits<double>::quiet_NaN();
      inner.datasets = {
          {"values", values}, {"none", hdf5::Array<double>{{0, 2}, {}}}, {"one", hdf5::Array<std::int64_t>{{}, {n}}}};
      if (n % 3 == 1) inner.datasets[kDensitiesDataset] = hdf5::Array<double>{{2}, {0.5, 1.0 * n}, true};
      all.push_back({n < count - 2 ? 0 : 1, "field" + std::to_string(n), tree});
    }
    return all;
  }

  static hdf5::Group pack_of(const std::vector<PackMember>& all) {
    hdf5::Group root = as_tables(all);
    hdf5::set_format(root, "fugacity-pack", 2);
    root.attributes["count"] = std::int64_t{std::ssize(all)};
    return root;
  }

  [[nodiscard]] fs::path path_of(const PackMember& member) const {
    return pack / std::to_string(member.directory) / member.name;
  }

  std::string error_with(const hdf5::Group& root) {
    hdf5::write_compressed_file(pack, root);
    return error_of([&] {
      for (const fs::path& member : measurements_in_pack(pack)) read_measurement_tree(member);
    });
  }

  ScratchDirectory scratch;
  fs::path pack = scratch / "pack.h5";
};

TEST_F(PackedMeasurements, ComeBackBitForBitInAnyOrder) {
  std::vector<PackMember> all = members(32, 4000);
  const hdf5::Group root = pack_of(all);
  // There are several blocks, and alternating layouts still share tables.
  EXPECT_THAT(root.group("tables").groups.size(), testing::AllOf(testing::Gt(6), testing::Lt(14)));
  hdf5::write_compressed_file(pack, root);
  const std::vector<fs::path> paths = measurements_in_pack(pack);
  ASSERT_EQ(paths.size(), all.size());
  for (std::size_t n = 0; n < all.size(); ++n) EXPECT_EQ(paths[n], path_of(all[n]));

  std::ranges::shuffle(all, std::minstd_rand(1));
  EXPECT_TRUE(same_bits(pack_of(all), root));
  for (PackMember& member : all) {
    EXPECT_TRUE(same_bits(read_measurement_tree(path_of(member)), member.tree)) << member.name;
    member.tree.groups["inner"].datasets.erase(kDensitiesDataset);
    EXPECT_TRUE(same_bits(read_measurement_tree(path_of(member), Densities::drop), member.tree)) << member.name;
  }
  EXPECT_THAT(error_of([&] { read_measurement_tree(pack / "0/absent"); }), HasSubstr("holds no measurement 0/absent"));
}

TEST_F(PackedMeasurements, AreThoseOfTheNewFileOnceAPackIsReplaced) {
  for (const std::uint64_t seed : {1, 2}) {
    const std::vector<PackMember> all = members(4, 1, seed);
    hdf5::write_file(pack, pack_of(all));
    EXPECT_TRUE(same_bits(read_measurement_tree(path_of(all[0])), all[0].tree));
  }
}

TEST_F(PackedMeasurements, AreRefusedIfTheIndexDoesNotFitTheTables) {
  const hdf5::Group sound = pack_of(members(8, 1));
  ASSERT_EQ(error_with(sound), "no error");
  const auto error_with_entry = [&]<class T>(const std::string& column, const T& value) {
    hdf5::Group root = sound;
    std::get<hdf5::Array<T>>(root.groups["index"].datasets[column]).values.at(3) = value;
    return error_with(root);
  };
  EXPECT_THAT(error_with_entry("table", std::int64_t{1}), HasSubstr("does not have one entry for each of 1"));
  EXPECT_THAT(error_with_entry("name", std::string("field0")), HasSubstr("'field0' twice"));
  EXPECT_THAT(error_with_entry("name", std::string("../x")), HasSubstr("no name of a file"));
  hdf5::Group root = sound;
  root.attributes["count"] = std::int64_t{9};
  EXPECT_THAT(error_with(root), HasSubstr("count is not the number of measurements"));
}

TEST_F(PackedMeasurements, GiveAResultOrAnInputErrorWhateverEntryIsChanged) {
  const hdf5::Group sound = pack_of(members(5, 1));
  int refused = 0;
  for (unsigned seed = 1; seed <= 150; ++seed) {
    hdf5::Group root = sound;
    TreeMutation(seed * 2654435761U, [](std::string& text) { text += "/"; }).apply(root);
    refused += error_with(root) == "no error" ? 0 : 1;
  }
  EXPECT_GT(refused, 10);
}

TEST_F(PackedMeasurements, CannotHaveADatasetThatWouldComeBackAsAnAttribute) {
  std::vector<PackMember> all = members(1, 1);
  all[0].tree.datasets["@mine"] = hdf5::Array<double>{{}, {1}};
  EXPECT_THAT(error_of([&] { as_tables(all); }), HasSubstr("@mine cannot be packed"));
}

}  // namespace
}  // namespace fugacity
