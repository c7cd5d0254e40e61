// Sorts the files in which fields were found into families: those of one Markov chain, as far as names can tell.
#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "host/model/measurement.hpp"

namespace fugacity {

/// The measurement's places, or else the one that its file name implies.
std::vector<FieldPlace> places_of(const Measurement& measurement);

/// Whether a relative directory, as it was typed, is the end of the other one. Leading .. are ignored.
bool is_spelling_of(const std::string& typed, const std::string& directory);

/// One field in one place.
struct Sighting {
  std::size_t field = 0;
  std::size_t links = 0;  ///< The field's label from label_links.
  FieldPlace place;
  std::string family{};                  ///< The pattern of the name, as NumberedName::family.
  std::optional<std::int64_t> number{};  ///< The counter in the file's name.

  [[nodiscard]] std::filesystem::path file() const { return std::filesystem::path(place.directory) / place.name; }
};

struct FieldFamily {
  std::string name;  ///< Such as "/data/cnfg/runr1n*", or the name that the user gave.
  std::vector<Sighting> sightings;
};

/// The families in the natural order of their names. Each is one pattern of names in one directory, except that:
/// - Families that hold the same fields under the same numbers, and never different ones, are one.
/// - So are those of one pattern whose directory is not located, if their spellings or their numbers fit together.
/// - So are single files in directories that bear their numbers.
/// - One that has different fields under one number is split by result directory, or else by extension.
/// - Fields whose headers claim other couplings, and those with a chain name, form families of their own.
std::vector<FieldFamily> find_families(std::span<const Measurement> fields, std::span<const std::size_t> links);

}  // namespace fugacity
