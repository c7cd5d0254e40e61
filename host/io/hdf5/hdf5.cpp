#include "host/io/hdf5/hdf5.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

namespace fugacity::hdf5 {
namespace {

template <class T>
bool same_value(const T& left, const T& right) {
  return left == right;
}

bool same_value(double left, double right) {
  return std::bit_cast<std::uint64_t>(left) == std::bit_cast<std::uint64_t>(right);
}

template <class T>
bool same_value(const Array<T>& left, const Array<T>& right) {
  return left.shape == right.shape && left.is_single == right.is_single &&
         std::ranges::equal(left.values, right.values, [](const T& a, const T& b) { return same_value(a, b); });
}

template <class... Types>
bool same_value(const std::variant<Types...>& left, const std::variant<Types...>& right) {
  return left.index() == right.index() &&
         std::visit([&]<class T>(const T& value) { return same_value(value, std::get<T>(right)); }, left);
}

bool same_value(const Group& left, const Group& right) { return same_bits(left, right); }

template <class Map>
bool same_entries(const Map& left, const Map& right) {
  return std::ranges::equal(
      left, right, [](const auto& a, const auto& b) { return a.first == b.first && same_value(a.second, b.second); });
}

}  // namespace

bool same_bits(const Attribute& left, const Attribute& right) { return same_value(left, right); }

bool same_bits(const Group& left, const Group& right) {
  return same_entries(left.attributes, right.attributes) && same_entries(left.datasets, right.datasets) &&
         same_entries(left.groups, right.groups);
}

const Group& Group::group(const std::string& name) const {
  const auto found = groups.find(name);
  if (found == groups.end()) reject(name, "is missing, or is not a group");
  return found->second;
}

void Group::reject(const std::string& name, const std::string& problem) const {
  throw InputError(fmt::format("{}{} {}", location, name, problem));
}

void set_format(Group& root, std::string_view format, int version) {
  root.attributes["format"] = std::string(format);
  root.attributes["format_version"] = std::int64_t{version};
}

int check_format(const Group& root, std::string_view format, int newest_version) {
  if (!root.attributes.contains("format")) root.reject("format", fmt::format("is missing; this is no {} file", format));
  const auto& stated = root.attribute<std::string>("format");
  if (stated != format) root.reject("format", fmt::format("is '{}', not '{}'", stated, format));
  const auto version = root.attribute<std::int64_t>("format_version");
  if (version < 1) root.reject("format_version", fmt::format("is {}, but versions start at 1", version));
  if (version > newest_version) {
    root.reject("format_version",
                fmt::format("is {}, but this program reads {} files up to version {}; use a newer fugacity", version,
                            format, newest_version));
  }
  return static_cast<int>(version);
}

}  // namespace fugacity::hdf5
