#include <algorithm>
#include <array>
#include <limits>
#include <numeric>
#include <thread>

#include "host/io/hdf5/hdf5.hpp"
#include "host/io/hdf5/hdf5_library.hpp"
#include "tests/host/io/io_testing.hpp"
#include "tests/support/property.hpp"

namespace fugacity::hdf5 {
namespace {

bool same_tree(const Group& left, const Group& right) {
  return left.attributes == right.attributes && left.datasets == right.datasets &&
         std::equal(left.groups.begin(), left.groups.end(), right.groups.begin(), right.groups.end(),
                    [](const auto& a, const auto& b) { return a.first == b.first && same_tree(a.second, b.second); });
}

Array<double> counting_array(std::size_t rows, std::size_t columns) {
  Array<double> array{{rows, columns}, std::vector<double>(rows * columns)};
  std::iota(array.values.begin(), array.values.end(), 0.1);
  return array;
}

Group sample_tree() {
  Group root;
  root.attributes = {{"text", "β = 2.4"}, {"empty", ""}, {"real", 0.1}};
  Group& inner = root.groups["outer"].groups["inner"];
  inner.attributes = {{"lowest", std::numeric_limits<std::int64_t>::min()}, {"highest", ~std::uint64_t{0}}};
  inner.datasets = {
      {"matrix", counting_array(2, 3)}, {"none", counting_array(0, 3)}, {"one", Array<std::int64_t>{{}, {-7}}}};
  return root;
}

class Hdf5 : public testing::Test {
 protected:
  bool survives(const Group& root) {
    return std::ranges::all_of(std::array{write_file, write_compressed_file}, [&](const auto write) {
      write(path, root);
      return same_tree(read_file(path), root);
    });
  }

  /// Changes the file as another program would.
  template <class Edit>
  void edit(const Edit& change) {
    const auto lock = lock_library();
    change(Handle(H5Fopen(path.c_str(), H5F_ACC_RDWR, H5P_DEFAULT)));
  }

  void expect_every_flip_detected(const Group& root, std::size_t stride, decltype(&write_file) write = write_file) {
    write(path, root);
    const std::string bytes = read_bytes(path);
    std::vector<std::size_t> missed;
    testing::internal::CaptureStderr();
    for (std::size_t at = 0; at < bytes.size(); at += stride) {
      std::string damaged = bytes;
      damaged[at] = static_cast<char>(damaged[at] ^ 1 << at % 8);
      fs::remove(path);  // Some file systems wait for the disk when a file is overwritten.
      write_bytes(path, damaged);
      if (error_of([&] { read_file(path); }).find("damaged") == std::string::npos) missed.push_back(at);
    }
    EXPECT_EQ(testing::internal::GetCapturedStderr(), "");
    EXPECT_THAT(missed, testing::IsEmpty());
  }

  ScratchDirectory scratch;
  fs::path path = scratch / "file.h5";
};

TEST_F(Hdf5, KeepsEveryKindOfEntry) {
  Group root = sample_tree();
  root.attributes["long"] = std::string(100000, 'x');
  root.datasets = {{"compact", counting_array(64, 64)}, {"chunked", counting_array(4097, 3)}};
  root.datasets["unsigned"] = Array<std::uint64_t>{{2}, {~std::uint64_t{0}, 1}};
  root.datasets["texts"] = Array<std::string>{{3}, {"", "β", std::string(40000, 'x')}};
  root.datasets["single"] = Array<double>{{1000}, std::vector(1000, 0.25), true};
  for (int index = 0; index < 30; ++index) root.groups[std::to_string(index)].attributes["index"] = std::int64_t{index};
  EXPECT_TRUE(survives(root));
}

TEST_F(Hdf5, ReadsAFileThatThisProcessHoldsOpenAsH5pyDoes) {
  write_file(path, sample_tree());
  const Handle held(H5Fopen(path.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT));
  EXPECT_TRUE(same_tree(read_file(path), sample_tree()));
}

TEST_F(Hdf5, KeepsArraysOfAnyRank) {
  EXPECT_TRUE(holds([&] {
    Array<std::int64_t> array{std::vector<std::size_t>(*rc::gen::inRange(0, 6)), {}};
    std::size_t count = 1;
    for (std::size_t& extent : array.shape) count *= extent = *rc::gen::inRange(0, 9);
    array.values = *rc::gen::container<std::vector<std::int64_t>>(count, rc::gen::arbitrary<std::int64_t>());
    Group root;
    root.datasets["array"] = array;
    RC_ASSERT(survives(root));
  }));
}

TEST_F(Hdf5, EqualTreesGiveEqualBytesAtAnyTimeAndInAnyThread) {
  Group root = sample_tree();
  root.datasets["chunked"] = counting_array(5000, 1);
  write_file(path, root);
  std::this_thread::sleep_for(std::chrono::seconds(1));  // The resolution of HDF5's time stamps.
  const auto write_often = [&](const fs::path& file) {
    for (int round = 0; round < 10; ++round) {
      write_file(file, root);
      EXPECT_TRUE(read_bytes(file) == read_bytes(path));
      EXPECT_TRUE(same_tree(read_file(path), root));
    }
  };
  const std::jthread other(write_often, scratch / "first");
  write_often(scratch / "second");
}

TEST_F(Hdf5, SilentlyDetectsAFlippedBitInAnyByte) {
  Group root = sample_tree();
  expect_every_flip_detected(root, 1);
  root.datasets["chunked"] = counting_array(5000, 1);
  expect_every_flip_detected(root, 37);
}

TEST_F(Hdf5, DetectsAFlippedBitInAnyByteOfACompressedFile) {
  Group root;
  root.datasets["numbers"] = counting_array(300, 2);
  root.datasets["texts"] = Array<std::string>{{50}, std::vector<std::string>(50, "chain0_000005")};
  expect_every_flip_detected(root, 1, write_compressed_file);
}

TEST_F(Hdf5, ReadsWhatDeflateShrinksMost) {
  Group root;
  root.datasets["zeros"] = Array<double>{{1 << 21}, std::vector<double>(1 << 21), true};
  write_compressed_file(path, root);
  EXPECT_LT(fs::file_size(path), 10000);
  EXPECT_TRUE(same_tree(read_file(path), root));
}

TEST_F(Hdf5, RefusesTruncatedFiles) {
  write_file(path, sample_tree());
  for (std::size_t size = fs::file_size(path) - 1; size > 0; --size) {
    fs::resize_file(path, size);
    ASSERT_THAT(error_of([&] { read_file(path); }), HasSubstr("file.h5: the file is damaged")) << size;
  }
}

TEST_F(Hdf5, RefusesValuesThatTheFileDoesNotHold) {
  for (const hsize_t count : {hsize_t{10}, hsize_t{1} << 50}) {
    write_file(path, {});
    edit([&](hid_t file) {
      const Handle space(H5Screate_simple(1, &count, nullptr));
      const Handle dataset(H5Dcreate2(file, "void", H5T_NATIVE_DOUBLE, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
    });
    EXPECT_THAT(error_of([&] { read_file(path); }), HasSubstr("does not hold"));
  }
}

TEST_F(Hdf5, RefusesCyclesAndPassesOverSoftLinks) {
  write_file(path, sample_tree());
  edit([](hid_t file) { checked(H5Lcreate_soft("/", file, "soft", H5P_DEFAULT, H5P_DEFAULT)); });
  EXPECT_TRUE(same_tree(read_file(path), sample_tree()));
  edit([](hid_t file) { checked(H5Lcreate_hard(file, "/", file, "hard", H5P_DEFAULT, H5P_DEFAULT)); });
  EXPECT_THAT(error_of([&] { read_file(path); }), HasSubstr("nested too deeply"));
}

TEST_F(Hdf5, RefusesAShapeThatDoesNotFitTheValues) {
  Group root;
  root.datasets["array"] = Array<double>{{2, 2}, {1, 2, 3}};
  EXPECT_THAT(error_of<ComputationError>([&] { write_file(path, root); }), HasSubstr("3 values for the shape (2, 2)"));
  EXPECT_FALSE(fs::exists(path));
}

TEST_F(Hdf5, NamesAMissingOrMistypedEntry) {
  write_file(path, sample_tree());
  const Group root = read_file(path);
  const Group& inner = root.group("outer").group("inner");
  EXPECT_EQ(inner.dataset<double>("matrix"), counting_array(2, 3));
  EXPECT_THAT(error_of([&] { return inner.attribute<double>("lowest"); }), HasSubstr("file.h5:/outer/inner/lowest is"));
  EXPECT_THAT(error_of([&] { return inner.dataset<double>("absent"); }), HasSubstr("inner/absent is missing"));
  EXPECT_THAT(error_of([&] { return root.group("text"); }), HasSubstr("is not a group"));
}

TEST(Hdf5Format, AcceptsOnlyItsOwnKindUpToItsOwnVersion) {
  Group root;
  EXPECT_THAT(error_of([&] { check_format(root, "notes", 2); }), HasSubstr("this is no notes file"));
  set_format(root, "notes", 2);
  EXPECT_EQ(check_format(root, "notes", 2), 2);
  EXPECT_EQ(check_format(root, "notes", 3), 2);
  EXPECT_THAT(error_of([&] { check_format(root, "notes", 1); }), HasSubstr("use a newer fugacity"));
  EXPECT_THAT(error_of([&] { check_format(root, "traces", 2); }), HasSubstr("is 'notes', not 'traces'"));
}

}  // namespace
}  // namespace fugacity::hdf5

// HDF5 1.10 leaks a buffer for some damaged files. LeakSanitizer fixes this name.
// NOLINTNEXTLINE(*-reserved-identifier,readability-identifier-naming)
extern "C" const char* __lsan_default_suppressions() { return "leak:libhdf5"; }
