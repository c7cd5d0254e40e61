// The measurements of a pack of version 2. Each group /tables/K is a stack of measurements with one layout, and /index
// gives the name and the table of every measurement. docs/files.md has the details.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "host/io/hdf5/hdf5.hpp"

namespace fugacity {

/// The measurement that has the path PACK/directory/name.
struct PackMember {
  std::int64_t directory = 0;
  std::string name;
  hdf5::Group tree;
};

/// A root with the index and the tables. Throws ComputationError unless the tables give every bit back.
hdf5::Group as_tables(std::vector<PackMember> members);

/// Reads the measurements one at a time. In natural order it reads each table once, and holds about 1 MB of them.
class PackTables {
 public:
  /// Reads the index. Throws InputError if it is damaged.
  explicit PackTables(std::filesystem::path pack);

  /// Each measurement as N/NAME.
  [[nodiscard]] std::vector<std::string> members() const;
  /// One of the members, without the datasets of the name `skipped`.
  hdf5::Group read(const std::string& member, std::string_view skipped);

 private:
  struct Table {
    std::size_t size = 0;
    std::size_t first = 0;  ///< Where its first and its last measurement stand in the index.
    std::size_t last = 0;
  };
  struct Place {
    std::size_t in_index = 0;
    std::int64_t table = 0;
    std::size_t in_table = 0;
  };

  std::filesystem::path pack_;
  std::map<std::string, Place> places_;
  std::map<std::int64_t, Table> tables_;
  std::map<std::int64_t, hdf5::Group> loaded_;
  std::string skipped_;  ///< What the loaded tables lack.
};

}  // namespace fugacity
