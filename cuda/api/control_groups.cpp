#include "cuda/api/control_groups.hpp"

#include <algorithm>
#include <fstream>
#include <limits>
#include <string>
#include <vector>

namespace fugacity {
namespace {

namespace fs = std::filesystem;

/// The directories of this process's groups and of all above them. A container may see only the upper groups.
std::vector<fs::path> group_directories(const fs::path& root, const std::string& controller) {
  const fs::path top = root / "sys/fs/cgroup";
  std::vector<fs::path> directories;
  const auto add = [&](const fs::path& mount, const fs::path& own) {
    for (fs::path group = own.relative_path(); !group.empty(); group = group.parent_path())
      directories.push_back(mount / group);
    directories.push_back(mount);
  };
  // Each line is ID:CONTROLLERS:PATH. Version 2 names no controllers.
  std::ifstream lines(root / "proc/self/cgroup");
  for (std::string id, controllers, path;
       std::getline(lines, id, ':') && std::getline(lines, controllers, ':') && std::getline(lines, path);) {
    if (controllers.empty()) {
      add(top, path);
    } else if ((',' + controllers + ',').find(',' + controller + ',') != std::string::npos) {
      add(top / controllers, path);
      add(top / controller, path);
    }
  }
  return directories;
}

/// The positive numbers that a file begins with. "max" and -1 stand for no limit, and give none.
std::vector<std::int64_t> limits_in(const fs::path& file) {
  std::vector<std::int64_t> numbers;
  std::ifstream stream(file);
  for (std::int64_t number = 0; stream >> number && number > 0;) numbers.push_back(number);
  return numbers;
}

}  // namespace

std::optional<std::uint64_t> control_group_memory(const fs::path& root) {
  std::optional<std::uint64_t> least;
  for (const fs::path& group : group_directories(root, "memory")) {
    for (const char* const name : {"memory.max", "memory.limit_in_bytes"}) {
      for (const std::uint64_t bytes : limits_in(group / name)) least = std::min(bytes, least.value_or(bytes));
    }
  }
  return least;
}

std::optional<int> control_group_cores(const fs::path& root) {
  std::optional<int> least;
  for (const fs::path& group : group_directories(root, "cpu")) {
    std::vector<std::int64_t> quota_and_period;
    for (const char* const name : {"cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us"}) {
      for (const std::int64_t microseconds : limits_in(group / name)) quota_and_period.push_back(microseconds);
    }
    if (quota_and_period.size() != 2) continue;
    least = static_cast<int>(std::clamp<std::int64_t>(quota_and_period[0] / quota_and_period[1], 1,
                                                      least.value_or(std::numeric_limits<int>::max())));
  }
  return least;
}

}  // namespace fugacity
