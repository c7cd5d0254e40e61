#include "cuda/targets/cpu/host_memory.hpp"

#include <sys/resource.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <limits>
#include <optional>
#include <sstream>
#include <string>

namespace fugacity {
namespace {

constexpr std::uint64_t kUnlimited = std::numeric_limits<std::uint64_t>::max();
constexpr std::uint64_t kKibibyte = 1024;

/// The number after `key` in the first line that starts with it.
std::optional<std::uint64_t> read_number(const std::filesystem::path& file, const std::string& key = "") {
  std::ifstream stream(file);
  for (std::string line; std::getline(stream, line);) {
    std::uint64_t number = 0;
    if (line.starts_with(key) && std::istringstream(line.substr(key.size())) >> number) return number;
  }
  return std::nullopt;
}

/// The tightest limit on the way from this process's group to the root, in both versions of control groups.
std::uint64_t control_group_limit() {
  std::uint64_t limit = kUnlimited;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool unified = line.starts_with("0::");
    if (!unified && line.find(":memory:") == std::string::npos) continue;
    const std::filesystem::path root = unified ? "/sys/fs/cgroup" : "/sys/fs/cgroup/memory";
    const char* const name = unified ? "memory.max" : "memory.limit_in_bytes";
    std::filesystem::path group = std::filesystem::path(line.substr(line.find(':', line.find(':') + 1) + 1));
    for (group = group.relative_path();; group = group.parent_path()) {
      limit = std::min(limit, read_number(root / group / name).value_or(kUnlimited));
      if (group.empty()) break;
    }
  }
  return limit;
}

/// `limit` less what this process already uses by the measure `key`.
std::uint64_t headroom(std::uint64_t limit, const std::string& key) {
  return limit - std::min(limit, read_number("/proc/self/status", key).value_or(0) * kKibibyte);
}

}  // namespace

std::uint64_t available_host_memory() {
  const auto system = read_number("/proc/meminfo", "MemAvailable:");
  rlimit address_space{kUnlimited, kUnlimited};
  getrlimit(RLIMIT_AS, &address_space);
  return std::min({system ? *system * kKibibyte : kUnlimited, headroom(control_group_limit(), "VmRSS:"),
                   headroom(address_space.rlim_cur, "VmSize:")});
}

}  // namespace fugacity
