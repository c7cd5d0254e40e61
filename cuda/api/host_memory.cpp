#include "cuda/api/host_memory.hpp"

#include <sys/resource.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <limits>
#include <optional>
#include <sstream>
#include <string>

#include "cuda/api/control_groups.hpp"

namespace fugacity {
namespace {

constexpr std::uint64_t kUnlimited = std::numeric_limits<std::uint64_t>::max();
constexpr std::uint64_t kKibibyte = 1024;

/// The number after `key` in the first line that starts with it.
std::optional<std::uint64_t> read_number(const std::filesystem::path& file, const std::string& key) {
  std::ifstream stream(file);
  for (std::string line; std::getline(stream, line);) {
    std::uint64_t number = 0;
    if (line.starts_with(key) && std::istringstream(line.substr(key.size())) >> number) return number;
  }
  return std::nullopt;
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
  return std::min({system ? *system * kKibibyte : kUnlimited,
                   headroom(control_group_memory().value_or(kUnlimited), "VmRSS:"),
                   headroom(address_space.rlim_cur, "VmSize:")});
}

}  // namespace fugacity
