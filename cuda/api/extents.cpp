#include "cuda/api/extents.hpp"

#include <fmt/ranges.h>

#include <charconv>
#include <limits>

#include "cuda/api/errors.hpp"

namespace fugacity {

Extents::Extents(int x, int y, int z, int t) : size_{x, y, z, t} {
  double sites = 1;
  for (const int extent : size_) {
    if (extent < 4 || extent % 2 != 0) {
      throw InputError(
          fmt::format("lattice {}: every extent must be even and at least 4, but one is {}", to_string(), extent));
    }
    sites *= extent;
  }
  if (sites > std::numeric_limits<int>::max()) {
    throw InputError(fmt::format("lattice {} is too big for memory: it has {:.3g} sites", to_string(), sites));
  }
}

Extents Extents::parse(std::string_view text) {
  std::array<int, kDimensions> size{};
  const char* position = text.data();
  const char* const end = position + text.size();
  for (int direction = 0; direction < kDimensions; ++direction) {
    const auto [next, error] = std::from_chars(position, end, size[direction]);
    const bool closed = direction == kTime ? next == end : next != end && (*next == 'x' || *next == 'X');
    if (error != std::errc{} || !closed) {
      throw InputError(fmt::format("lattice '{}' is not of the form XxYxZxT, such as 16x16x16x4", text));
    }
    position = direction == kTime ? next : next + 1;
  }
  return {size[0], size[1], size[2], size[3]};
}

std::string Extents::to_string() const { return fmt::format("{}", fmt::join(size_, "x")); }

}  // namespace fugacity
