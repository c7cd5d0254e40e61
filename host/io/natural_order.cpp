#include "host/io/natural_order.hpp"

#include <algorithm>
#include <utility>

namespace fugacity {
namespace {

bool is_digit(char character) { return character >= '0' && character <= '9'; }

/// Takes the leading digits off `text`. The result orders like their value, however long they are.
std::pair<std::size_t, std::string_view> take_number(std::string_view& text) {
  std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
  text.remove_prefix(digits.size());
  digits.remove_prefix(std::min(digits.find_first_not_of('0'), digits.size()));
  return {digits.size(), digits};
}

}  // namespace

bool natural_less(std::string_view left, std::string_view right) {
  const bool breaks_tie = left < right;  // Between names such as 01 and 1.
  while (!left.empty() && !right.empty()) {
    if (is_digit(left.front()) && is_digit(right.front())) {
      const auto left_number = take_number(left);
      const auto right_number = take_number(right);
      if (left_number != right_number) return left_number < right_number;
    } else if (left.front() != right.front()) {
      return left < right;
    } else {
      left.remove_prefix(1);
      right.remove_prefix(1);
    }
  }
  return left.empty() && right.empty() ? breaks_tie : left.empty();
}

}  // namespace fugacity
