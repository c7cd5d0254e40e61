#include "host/io/hdf5/packed_measurements.hpp"

#include <sys/stat.h>

#include <algorithm>
#include <map>
#include <mutex>
#include <tuple>

#include "host/io/hdf5/pack_tables.hpp"
#include "host/io/natural_order.hpp"

namespace fugacity {

namespace {

constexpr std::string_view kPackFormat = "fugacity-pack";
/// Version 1 has a group for each measurement, below kPackedGroup. Version 2 has tables.
constexpr int kPackVersion = 2;
constexpr const char* kPackedGroup = "measurements";

/// A pack of either version. Measurements are asked for one at a time, so the pack that was used last stays here.
class OpenPack {
 public:
  explicit OpenPack(const std::filesystem::path& pack) : stamp_(pack), root_(hdf5::read_outline(pack, 0)) {
    if (hdf5::check_format(root_, kPackFormat, kPackVersion) > 1) tables_.emplace(pack);
  }

  [[nodiscard]] bool is(const std::filesystem::path& pack) const { return stamp_ == Stamp(pack); }

  /// Each measurement as N/NAME.
  [[nodiscard]] std::vector<std::string> members() const {
    std::vector<std::string> all = tables_ ? tables_->members() : members_as_groups();
    if (std::ssize(all) != root_.attribute<std::int64_t>("count"))
      root_.reject("count", "is not the number of measurements that the pack holds");
    return all;
  }

  hdf5::Group read(const std::filesystem::path& member, std::string_view skipped) {
    if (!tables_) return hdf5::read_part(stamp_.file, kPackedGroup / member, skipped);
    hdf5::Group tree = tables_->read(member, skipped);
    // The index of one file would give wrong names to the tables of another.
    if (!is(stamp_.file)) throw InputError(stamp_.file.string() + ": the file was changed while it was read");
    return tree;
  }

 private:
  /// What changes when a file is replaced or edited, or when a relative path comes to mean another one.
  struct Stamp {
    explicit Stamp(std::filesystem::path path) : file(std::move(path)) {
      if (struct stat status{}; ::stat(file.c_str(), &status) == 0)
        state = {status.st_dev, status.st_ino, status.st_size, status.st_ctim.tv_sec, status.st_ctim.tv_nsec};
    }
    bool operator==(const Stamp&) const = default;

    std::filesystem::path file;
    std::tuple<dev_t, ino_t, off_t, std::int64_t, std::int64_t> state;
  };

  [[nodiscard]] std::vector<std::string> members_as_groups() const {
    const hdf5::Group root = hdf5::read_outline(stamp_.file, 3);
    std::vector<std::string> all;
    for (const auto& [number, directory] : root.group(kPackedGroup).groups) {
      for (const auto& [name, measurement] : directory.groups) all.push_back(std::filesystem::path(number) / name);
    }
    return all;
  }

  Stamp stamp_;
  hdf5::Group root_;
  std::optional<PackTables> tables_;
};

struct LastPack {
  std::mutex mutex;
  std::optional<OpenPack> pack;
};

LastPack& last_pack() {
  static LastPack last;
  return last;
}

}  // namespace

bool is_pack(const std::filesystem::path& file) {
  const hdf5::Group root = hdf5::read_outline(file, 0);
  const auto format = root.attributes.find("format");
  return format != root.attributes.end() && format->second == hdf5::Attribute(std::string(kPackFormat));
}

std::vector<std::filesystem::path> measurements_in_pack(const std::filesystem::path& pack) {
  LastPack& last = last_pack();
  const std::scoped_lock lock(last.mutex);
  std::vector<std::string> paths = last.pack.emplace(pack).members();
  for (std::string& path : paths) path = pack / path;
  std::ranges::sort(paths, natural_less);
  return {paths.begin(), paths.end()};
}

std::optional<std::filesystem::path> pack_that_holds(const std::filesystem::path& measurement) {
  std::filesystem::path pack = measurement.parent_path().parent_path();
  std::error_code unreachable;
  return is_regular_file(pack, unreachable) ? std::optional(std::move(pack)) : std::nullopt;
}

hdf5::Group read_measurement_tree(const std::filesystem::path& measurement, Densities densities) {
  const std::string_view skipped = densities == Densities::drop ? kDensitiesDataset : "";
  const std::optional<std::filesystem::path> pack = pack_that_holds(measurement);
  if (!pack) return hdf5::read_part(measurement, "", skipped);
  LastPack& last = last_pack();
  const std::scoped_lock lock(last.mutex);
  OpenPack& open = last.pack && last.pack->is(*pack) ? *last.pack : last.pack.emplace(*pack);
  return open.read(measurement.parent_path().filename() / measurement.filename(), skipped);
}

hdf5::Group pack_measurements(std::span<const std::filesystem::path> measurements, Densities densities) {
  std::vector<PackMember> members;
  std::map<std::filesystem::path, std::size_t> numbers;
  std::multimap<std::string, std::size_t> by_name;
  for (const std::filesystem::path& measurement : measurements) {
    hdf5::Group tree = read_measurement_tree(measurement, densities);
    const std::string name = measurement.filename();
    const auto [first, last] = by_name.equal_range(name);
    if (std::any_of(first, last, [&](const auto& packed) { return same_bits(members[packed.second].tree, tree); }))
      continue;
    const std::size_t number = numbers.try_emplace(absolute(measurement).parent_path(), numbers.size()).first->second;
    by_name.emplace(name, members.size());
    members.push_back({static_cast<std::int64_t>(number), name, std::move(tree)});
  }
  hdf5::Group root = as_tables(std::move(members));
  hdf5::set_format(root, kPackFormat, kPackVersion);
  root.attributes["count"] = std::int64_t{std::ssize(by_name)};
  return root;
}

}  // namespace fugacity
