// Numbers as people and other programs print them.
#pragma once

#include <charconv>
#include <cmath>
#include <optional>
#include <string_view>

#include "host/statistics/estimate.hpp"

namespace fugacity {

/// Empty unless the whole of `text` is the number, which may have a plus sign.
template <class Number, class... Base>
std::optional<Number> parse_number(std::string_view text, Base... base) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  Number number{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number, base...);
  if (error != std::errc{} || end != text.data() + text.size()) return std::nullopt;
  return number;
}

/// The unit of a number's last printed digit: 0.001 for "0.123" and for "1.23e-1".
double unit_of_last_digit(std::string_view number);

/// Whether `value` may have been printed as `number`, rounded or cut off.
inline bool may_be_printed_as(double value, std::string_view number) {
  return std::abs(parse_number<double>(number).value_or(value) - value) < 0.99 * unit_of_last_digit(number);
}

/// Parses a finite "0.15014", "0.15014(33)", "1.5014(33)e-1", "12.3(1.4)" or "0.15014 +- 0.00033". Several brackets add
/// in quadrature.
std::optional<Estimate> parse_estimate(std::string_view text);

}  // namespace fugacity
