#include "host/io/gauge/nersc_header.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/io/text/number_text.hpp"
#include "host/io/text/text_file.hpp"

namespace fugacity {
namespace {

std::string trimmed_upper_case(std::string_view text) {
  std::string result(trimmed(text));
  for (char& character : result) {
    if (character >= 'a' && character <= 'z') character = static_cast<char>(character - 'a' + 'A');
  }
  return result;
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
