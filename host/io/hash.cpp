#include "host/io/hash.hpp"

#define XXH_INLINE_ALL  // No library is then needed.
#include <xxhash.h>

namespace fugacity {

std::uint64_t stable_hash(std::span<const std::byte> bytes) { return XXH64(bytes.data(), bytes.size(), 0); }

std::uint64_t stable_hash(std::string_view text) { return stable_hash(std::as_bytes(std::span(text))); }

}  // namespace fugacity
