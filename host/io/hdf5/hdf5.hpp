// An HDF5 file as a tree of plain values, written and read whole. The functions may be called from any thread.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "cuda/api/errors.hpp"

namespace fugacity::hdf5 {

/// Row-major, of any rank. The product of `shape` is the number of values.
template <class T>
struct Array {
  std::vector<std::size_t> shape;
  std::vector<T> values;
  bool is_single = false;  ///< The file holds these doubles in single precision.
  bool operator==(const Array&) const = default;
};

using Attribute = std::variant<std::int64_t, std::uint64_t, double, std::string>;
using Dataset = std::variant<Array<double>, Array<std::int64_t>, Array<std::uint64_t>, Array<std::string>>;

/// Fill the maps to write. To read, use the accessors, which throw InputError for a missing or mistyped entry.
struct Group {
  std::map<std::string, Attribute> attributes;
  std::map<std::string, Dataset> datasets;
  std::map<std::string, Group> groups;
  std::string location;  ///< Set by read_file, for messages: "FILE:/GROUP/".

  /// Compares the content, and not `location`.
  bool operator==(const Group& other) const {
    return attributes == other.attributes && datasets == other.datasets && groups == other.groups;
  }

  /// T is one of the types of Attribute, here and for a dataset.
  template <class T>
  [[nodiscard]] const T& attribute(const std::string& name) const {
    return entry<T>(attributes, "attribute", name);
  }
  template <class T>
  [[nodiscard]] const Array<T>& dataset(const std::string& name) const {
    return entry<Array<T>>(datasets, "dataset", name);
  }
  [[nodiscard]] const Group& group(const std::string& name) const;

  /// Throws InputError with the entry's location and `problem`, such as "is negative".
  [[noreturn]] void reject(const std::string& name, const std::string& problem) const;

 private:
  template <class T, class Map>
  [[nodiscard]] const T& entry(const Map& map, const std::string& kind, const std::string& name) const {
    const auto found = map.find(name);
    const T* const value = found == map.end() ? nullptr : std::get_if<T>(&found->second);
    if (value == nullptr) reject(name, "is missing, or is not the right type of " + kind);
    return *value;
  }
};

/// Like ==, but compares numbers bit by bit. So a NaN equals itself, and 0 differs from -0.
bool same_bits(const Attribute& left, const Attribute& right);
bool same_bits(const Group& left, const Group& right);

/// Builds the file in memory and writes it atomically. Equal trees give equal bytes, all under checksums.
void write_file(const std::filesystem::path& file, const Group& root);
/// Like write_file, but passes the datasets through HDF5's filters shuffle and deflate, which every reader has.
void write_compressed_file(const std::filesystem::path& file, const Group& root);

/// Verifies every checksum, and throws InputError for a damaged file. Passes over entries of other types.
Group read_file(const std::filesystem::path& file);
/// Like read_file, but reads only the group at a path such as "a/b", and leaves out the datasets with the name
/// `skipped`.
Group read_part(const std::filesystem::path& file, const std::string& group, std::string_view skipped = {});
/// Like read_file, but without datasets, and without the groups that lie more than `depth` below the root.
Group read_outline(const std::filesystem::path& file, int depth);

/// Sets the attributes `format` and `format_version`.
void set_format(Group& root, std::string_view format, int version);

/// Returns the version. Throws InputError for another format, or for a version above `newest_version`.
int check_format(const Group& root, std::string_view format, int newest_version);

}  // namespace fugacity::hdf5
