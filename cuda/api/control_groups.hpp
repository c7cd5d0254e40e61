// The limits that containers and batch systems set through Linux's control groups, in both of their versions.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>

namespace fugacity {

/// The tightest memory limit, in bytes, on the way from this process's group to the top. /proc and /sys are sought
/// below `root`.
std::optional<std::uint64_t> control_group_memory(const std::filesystem::path& root = "/");
/// The whole cores that the quota of CPU time keeps busy, and at least 1. A thread more would stall at each barrier.
std::optional<int> control_group_cores(const std::filesystem::path& root = "/");

}  // namespace fugacity
