// Numbers to and from bytes in a stated order.
#pragma once

#include <algorithm>
#include <array>
#include <bit>

namespace fugacity {

template <class Number>
Number load_number(const char* bytes, std::endian order) {
  std::array<char, sizeof(Number)> copy{};
  std::copy_n(bytes, copy.size(), copy.begin());
  if (order != std::endian::native) std::reverse(copy.begin(), copy.end());
  return std::bit_cast<Number>(copy);
}

template <class Number>
void store_number(char* bytes, Number number, std::endian order) {
  auto copy = std::bit_cast<std::array<char, sizeof(Number)>>(number);
  if (order != std::endian::native) std::reverse(copy.begin(), copy.end());
  std::copy(copy.begin(), copy.end(), bytes);
}

}  // namespace fugacity
