// XXH64 with seed 0. Stored files and noise streams depend on these values, so the function must never change.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

namespace fugacity {

std::uint64_t stable_hash(std::span<const std::byte> bytes);
std::uint64_t stable_hash(std::string_view text);

}  // namespace fugacity
