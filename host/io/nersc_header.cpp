#include "host/io/nersc_header.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

namespace fugacity {
namespace {

std::string trimmed_upper_case(std::string_view text) {
  constexpr std::string_view kBlanks = " \t\r";
  text.remove_prefix(std::min(text.find_first_not_of(kBlanks), text.size()));
  std::string result(text.substr(0, text.find_last_not_of(kBlanks) + 1));
  for (char& character : result) {
    if (character >= 'a' && character <= 'z') character = static_cast<char>(character - 'a' + 'A');
  }
  return result;
}

/// The whole of `text` must be the number.
template <class Number, class... Base>
std::optional<Number> parse_number(std::string_view text, Base... base) {
  if (text.starts_with('+')) text.remove_prefix(1);
  Number number{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number, base...);
  if (error != std::errc{} || end != text.data() + text.size()) return std::nullopt;
  return number;
}

/// 0.001 for "0.123" and for "1.23E-1".
double unit_of_last_digit(std::string_view number) {
  const std::string_view mantissa = number.substr(0, number.find('E'));
  const std::size_t point = mantissa.find('.');
  const double decimals = point == std::string_view::npos ? 0 : static_cast<double>(mantissa.size() - point - 1);
  const double exponent = mantissa == number ? 0 : parse_number<double>(number.substr(mantissa.size() + 1)).value_or(0);
  return std::pow(10.0, exponent - decimals);
}

}  // namespace

NerscHeader::NerscHeader(std::string_view bytes) {
  while (true) {
    const std::size_t newline = bytes.find('\n', size_);
    if (newline == std::string_view::npos) {
      throw InputError("the NERSC header has no END_HEADER line; the file is truncated or damaged");
    }
    const std::string line = trimmed_upper_case(bytes.substr(size_, newline - size_));
    size_ = newline + 1;
    if (line == "END_HEADER") return;
    const std::size_t equals = line.find('=');
    if (equals == std::string::npos) continue;
    std::string value = trimmed_upper_case(line.substr(equals + 1));
    if (!value.empty()) values_.emplace(trimmed_upper_case(line.substr(0, equals)), std::move(value));
  }
}

std::optional<std::string> NerscHeader::text(const std::string& key) const {
  const auto [first, end] = values_.equal_range(key);
  if (first == end) return std::nullopt;
  for (auto other = first; other != end; ++other) {
    if (other->second != first->second) reject(key, "is contradicted by a later line");
  }
  return first->second;
}

std::optional<std::int64_t> NerscHeader::integer(const std::string& key) const {
  const auto value = text(key);
  if (!value) return std::nullopt;
  const auto number = parse_number<std::int64_t>(*value);
  if (!number) reject(key, "is not a 64-bit integer");
  return number;
}

std::optional<std::uint64_t> NerscHeader::hexadecimal(const std::string& key) const {
  const auto value = text(key);
  if (!value) return std::nullopt;
  const auto number = parse_number<std::uint64_t>(value->substr(value->starts_with("0X") ? 2 : 0), 16);
  if (!number) reject(key, "is not a hexadecimal number");
  return number;
}

std::optional<StatedValue> NerscHeader::real(const std::string& key) const {
  const auto value = text(key);
  if (!value) return std::nullopt;
  const auto number = parse_number<double>(*value);
  if (!number || !std::isfinite(*number)) reject(key, "is not a finite number");
  return StatedValue{*number, unit_of_last_digit(*value)};
}

void NerscHeader::reject(const std::string& key, std::string_view problem) const {
  const auto [first, end] = values_.equal_range(key);
  if (first == end) throw InputError(fmt::format("the NERSC header has no {}", key));
  // A damaged value can hold anything, and is bound for a terminal.
  std::string shown = first->second.substr(0, 40);
  std::replace_if(
      shown.begin(), shown.end(), [](char character) { return character < ' ' || character > '~'; }, '?');
  throw InputError(fmt::format("the header line {} = {} {}", key, shown, problem));
}

}  // namespace fugacity
