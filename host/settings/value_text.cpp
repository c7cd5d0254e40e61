#include "host/settings/value_text.hpp"

#include <fmt/ranges.h>

#include <charconv>
#include <cmath>

#include "host/io/text/number_text.hpp"
#include "host/io/text/text_file.hpp"
#include "host/support/limits.hpp"

namespace fugacity {

namespace {

template <class Number>
void parse_setting_number(const std::string& text, Number& value) {
  if constexpr (std::is_floating_point_v<Number>) {
    // A coupling copied from a table may still have its error.
    if (const auto estimate = parse_estimate(text)) {
      value = estimate->value;
      return;
    }
  }
  const char* const end = text.data() + text.size();
  const auto [last, error] = std::from_chars(text.data(), end, value);
  if (error == std::errc::result_out_of_range) throw InputError(fmt::format("'{}' is out of range", text));
  if (error != std::errc{} || last != end || !std::isfinite(static_cast<double>(value))) {
    const char* const kind = std::is_floating_point_v<Number> ? "finite"
                             : std::is_signed_v<Number>       ? "whole"
                                                              : "natural";
    throw InputError(fmt::format("'{}' is not a {} number", text, kind));
  }
}
}  // namespace

void parse_value(const std::string& text, int& value) { parse_setting_number(text, value); }
void parse_value(const std::string& text, std::uint64_t& value) { parse_setting_number(text, value); }
void parse_value(const std::string& text, double& value) { parse_setting_number(text, value); }

void parse_value(const std::string& text, bool& value) {
  value = text == "true" || text == "yes" || text == "1";
  if (!value && text != "false" && text != "no" && text != "0") {
    throw InputError(fmt::format("'{}' is neither true nor false", text));
  }
}
void parse_value(const std::string& text, std::string& value) { value = text; }
void parse_value(const std::string& text, Extents& value) { value = Extents::parse(text); }
void parse_value(const std::string& text, std::vector<double>& values) {
  values.clear();
  for (const std::string& item : list_items(text)) parse_value(item, values.emplace_back());
  require_at_most(values.size(), kMostValuesOfSetting, "values");
}

std::string as_toml(bool value) { return value ? "true" : "false"; }
std::string as_toml(int value) { return fmt::format("{}", value); }
std::string as_toml(double value) { return fmt::format("{}", value); }
std::string as_toml(const std::vector<double>& values) { return fmt::format("[{}]", fmt::join(values, ", ")); }
std::string as_toml(const std::string& value) {
  std::string quoted;
  for (const char c : value) {
    const bool special = c == '"' || c == '\\' || std::iscntrl(static_cast<unsigned char>(c)) != 0;
    quoted += special ? fmt::format("\\u{:04x}", static_cast<int>(c)) : std::string(1, c);
  }
  return '"' + quoted + '"';
}
std::string as_toml(const Extents& value) { return as_toml(value.to_string()); }
/// TOML's integers end at 2^63.
std::string as_toml(std::uint64_t value) {
  return value >> 63 == 0 ? std::to_string(value) : as_toml(std::to_string(value));
}

}  // namespace fugacity
