// The values of settings, from the text of a flag and to that of a run file.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "cuda/api/extents.hpp"
#include "host/support/named.hpp"

namespace fugacity {

/// Reads a value from its text. Each overload throws InputError for text of another type.
void parse_value(const std::string& text, bool& value);
void parse_value(const std::string& text, int& value);
void parse_value(const std::string& text, std::uint64_t& value);
void parse_value(const std::string& text, double& value);
void parse_value(const std::string& text, std::string& value);
void parse_value(const std::string& text, Extents& value);
void parse_value(const std::string& text, std::vector<double>& values);
inline void parse_value(const std::string& text, std::filesystem::path& value) { value = text; }

template <class Enum>
requires std::is_enum_v<Enum>
void parse_value(const std::string& text, Enum& value) { value = Named<Enum>(text).value(); }

template <class T>
void parse_value(const std::string& text, std::pair<T, T>& value) {
  const std::size_t comma = text.find(',');
  if (comma == std::string::npos) throw InputError("'" + text + "' is not two numbers");
  parse_value(text.substr(0, comma), value.first);
  parse_value(text.substr(comma + 1), value.second);
}

template <class T>
void parse_value(const std::string& text, std::optional<T>& value) {
  parse_value(text, value.emplace());
}

std::string as_toml(bool value);
std::string as_toml(int value);
std::string as_toml(std::uint64_t value);
std::string as_toml(double value);
std::string as_toml(const std::string& value);
std::string as_toml(const Extents& value);
std::string as_toml(const std::vector<double>& values);
template <class T>
std::optional<std::string> as_toml(const std::optional<T>& value) {
  return value ? std::optional(as_toml(*value)) : std::nullopt;
}

}  // namespace fugacity
