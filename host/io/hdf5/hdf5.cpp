#include "host/io/hdf5/hdf5.hpp"

#include <fmt/format.h>

namespace fugacity::hdf5 {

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
