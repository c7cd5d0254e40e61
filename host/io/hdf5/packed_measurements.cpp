#include "host/io/hdf5/packed_measurements.hpp"

#include <algorithm>
#include <map>

#include "host/io/natural_order.hpp"

namespace fugacity {

namespace {

constexpr std::string_view kPackFormat = "fugacity-pack";
constexpr int kPackVersion = 1;
constexpr const char* kPackedGroup = "measurements";

}  // namespace

bool is_pack(const std::filesystem::path& file) {
  const hdf5::Group root = hdf5::read_outline(file, 0);
  const auto format = root.attributes.find("format");
  return format != root.attributes.end() && format->second == hdf5::Attribute(std::string(kPackFormat));
}

std::vector<std::filesystem::path> measurements_in_pack(const std::filesystem::path& pack) {
  const hdf5::Group root = hdf5::read_outline(pack, 3);
  hdf5::check_format(root, kPackFormat, kPackVersion);
  std::vector<std::string> paths;
  for (const auto& [number, directory] : root.group(kPackedGroup).groups) {
    for (const auto& [name, measurement] : directory.groups) paths.push_back(pack / number / name);
  }
  if (std::ssize(paths) != root.attribute<std::int64_t>("count"))
    root.reject(kPackedGroup, "does not hold as many as were packed");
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
  return hdf5::read_part(*pack, kPackedGroup / measurement.parent_path().filename() / measurement.filename(), skipped);
}

hdf5::Group pack_measurements(std::span<const std::filesystem::path> measurements, Densities densities) {
  hdf5::Group root;
  hdf5::set_format(root, kPackFormat, kPackVersion);
  std::map<std::filesystem::path, std::size_t> numbers;
  std::multimap<std::string, const hdf5::Group*> by_name;
  for (const std::filesystem::path& measurement : measurements) {
    hdf5::Group tree = read_measurement_tree(measurement, densities);
    const std::string name = measurement.filename();
    const auto [first, last] = by_name.equal_range(name);
    if (std::any_of(first, last, [&](const auto& packed) { return *packed.second == tree; })) continue;
    const std::size_t number = numbers.try_emplace(absolute(measurement).parent_path(), numbers.size()).first->second;
    hdf5::Group& directory = root.groups[kPackedGroup].groups[std::to_string(number)];
    by_name.emplace(name, &(directory.groups[name] = std::move(tree)));
  }
  root.attributes["count"] = std::int64_t{std::ssize(by_name)};
  return root;
}

}  // namespace fugacity
