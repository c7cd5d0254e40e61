#include "host/io/text/number_text.hpp"

#include <string>

#include "host/io/text/text_file.hpp"

namespace fugacity {
namespace {

std::optional<double> parse_finite(std::string_view text) {
  // Fortran writes its exponent with a D.
  const auto number = parse_number<double>(replaced(std::string(trimmed(text)), "D", "e"));
  return number && std::isfinite(*number) ? number : std::nullopt;
}

std::optional<Estimate> parse_with_brackets(std::string_view text) {
  const std::string_view mantissa = trimmed(text.substr(0, text.find('(')));
  double error = 0;
  for (text.remove_prefix(text.find('(')); text.starts_with('('); text.remove_prefix(text.find(')') + 1)) {
    if (text.find(')') == std::string_view::npos) return std::nullopt;
    const std::string_view digits = trimmed(text.substr(1, text.find(')') - 1));
    const auto size = parse_finite(digits);
    if (!size || digits.find_first_not_of("0123456789.") != std::string_view::npos) return std::nullopt;
    error = std::hypot(error, *size * (digits.find('.') == std::string_view::npos ? unit_of_last_digit(mantissa) : 1));
  }
  if (!text.empty() && text.front() != 'e' && text.front() != 'E') return std::nullopt;
  const auto value = parse_finite(std::string(mantissa).append(text));
  const auto scale = parse_finite(std::string("1").append(text));
  if (!value || !scale || !std::isfinite(error * *scale)) return std::nullopt;
  return Estimate{*value, error * *scale};
}

}  // namespace

double unit_of_last_digit(std::string_view number) {
  const std::string_view mantissa = number.substr(0, number.find_first_of("eE"));
  const std::size_t point = mantissa.find('.');
  const double decimals = point == std::string_view::npos ? 0 : static_cast<double>(mantissa.size() - point - 1);
  const double exponent = mantissa == number ? 0 : parse_number<double>(number.substr(mantissa.size() + 1)).value_or(0);
  return std::pow(10.0, exponent - decimals);
}

std::optional<Estimate> parse_estimate(std::string_view text) {
  text = trimmed(text);
  if (text.find('(') != std::string_view::npos) return parse_with_brackets(text);
  for (const std::string_view sign : {"+-", "+/-"}) {
    const std::size_t at = text.find(sign);
    if (at == std::string_view::npos) continue;
    const auto value = parse_finite(text.substr(0, at));
    const auto error = parse_finite(text.substr(at + sign.size()));
    return value && error && *error >= 0 ? std::optional(Estimate{*value, error}) : std::nullopt;
  }
  const auto value = parse_finite(text);
  return value ? std::optional(Estimate{*value, std::nullopt}) : std::nullopt;
}

}  // namespace fugacity
