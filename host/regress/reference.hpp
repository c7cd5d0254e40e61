// A stored result that the program must reproduce. docs/installation.md gives the file format.
#pragma once

#include <filesystem>
#include <string>
#include <utility>
#include <vector>

#include "host/settings/settings.hpp"

namespace fugacity {

using NamedValues = std::vector<std::pair<std::string, double>>;

struct Reference {
  std::string name;
  std::string origin;
  std::filesystem::path field;
  Assignments settings;  ///< With `trajectories` the reference is an HMC chain from the field; otherwise traces on it.
  double tolerance = 0;  ///< Relative, or absolute for values below 1.
  NamedValues values;
};

/// Every *.reference.json in the directory, in natural order. Throws InputError if there is none, or a bad one.
std::vector<Reference> read_references(const std::filesystem::path& directory);

/// Writes NAME.reference.json, with the path of the field relative to the directory.
void write_reference(const std::filesystem::path& directory, const Reference& reference);
std::filesystem::path reference_file(const std::filesystem::path& directory, const std::string& name);

}  // namespace fugacity
