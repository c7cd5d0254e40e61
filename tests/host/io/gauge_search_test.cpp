#include "host/io/gauge/gauge_file.hpp"
#include "host/io/hdf5/hdf5.hpp"
#include "tests/host/io/io_testing.hpp"

namespace fugacity {
namespace {

class GaugeSearch : public testing::Test {
 protected:
  void add_field(const fs::path& name) { write_bytes(scratch / name, read_bytes(rough_field_file())); }

  /// Relative to the scratch directory, like the result.
  std::vector<std::string> find(std::vector<fs::path> paths = {""}) {
    for (fs::path& path : paths) path = scratch / path;
    std::vector<std::string> names;
    for (const fs::path& file : find_gauge_files(paths)) names.push_back(file.lexically_relative(scratch.path()));
    return names;
  }

  /// The error when `name` lies in the directory with the given content.
  std::string error_with(const std::string& name, const std::string& content) {
    write_bytes(scratch / name, content);
    std::string message = error_of([&] { find(); });
    fs::remove(scratch / name);
    return message;
  }

  ScratchDirectory scratch;
};

TEST_F(GaugeSearch, FindsFieldsByContentInNaturalOrder) {
  for (const char* name : {"s10/lat.1", "s2/lat.100", "s2/lat.20", "field.txt", ".hidden", ".old/lat.5"})
    add_field(name);
  for (const char* name : {"run.toml", "s2/lat.20.log", "s2/notes"}) write_bytes(scratch / name, "text");
  write_bytes(scratch / "empty.log", "");
  write_bytes(scratch / "s2/rng.20", "BEGIN_HEADER\nDATATYPE = SITMO\nEND_HEADER\n");
  hdf5::write_file(scratch / "s2/checkpoint.h5", {});
  EXPECT_THAT(find(), ElementsAre("field.txt", "s2/lat.20", "s2/lat.100", "s10/lat.1"));
  EXPECT_THAT(find({"s10", "s2/lat.100", "field.txt"}), ElementsAre("s10/lat.1", "s2/lat.100", "field.txt"));
}

TEST_F(GaugeSearch, TakesEachFileOnce) {
  add_field("lat.1");
  add_field("lat.2");
  fs::create_symlink("lat.2", scratch / "current");
  fs::create_directory_symlink(".", scratch / "loop");
  EXPECT_THAT(find({"", "lat.1"}), ElementsAre("lat.1", "lat.2"));
}

TEST_F(GaugeSearch, NeverPassesOverAnEvidentGaugeFile) {
  add_field("lat.90");
  EXPECT_THAT(error_with("lat.100", ""), HasSubstr("lat.100: by its neighbours this is a gauge file, but it is empty"));
  EXPECT_THAT(error_with("lat.100.gz", "\x1f\x8b"), HasSubstr("lat.100.gz: by its neighbours"));
  EXPECT_THAT(error_with("other.nersc", "text"), HasSubstr("other.nersc: by its name"));
  EXPECT_THAT(error_with("last", std::string(fs::file_size(scratch / "lat.90"), '\0')),
              HasSubstr("last: by its neighbours"));
  fs::create_symlink("gone", scratch / "lat.80");
  EXPECT_THAT(error_of([&] { find(); }), HasSubstr("lat.80: No such file"));
}

TEST_F(GaugeSearch, ListsFormatsThatReadingWillRefuse) {
  write_bytes(scratch / "conf", "\x45\x67\x89\xab");
  EXPECT_THAT(find(), ElementsAre("conf"));
}

TEST_F(GaugeSearch, RefusesAnArgumentWithoutFields) {
  EXPECT_THAT(error_with("run.toml", "text"), HasSubstr("there is no gauge file in"));
  EXPECT_THAT(error_of([&] { find({"missing"}); }), HasSubstr("missing: No such file"));
}

}  // namespace
}  // namespace fugacity
