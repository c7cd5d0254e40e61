// The measurements in a pack, which holds many files in one. docs/files.md gives the layout.
// A pack reads like a directory: each measurement has the path PACK/N/NAME, where N numbers the directories it came
// from.
#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <vector>

#include "host/io/hdf5/hdf5.hpp"

namespace fugacity {

/// The datasets of this name are nearly all of a measurement's bytes, and only adding replicas needs them.
inline constexpr const char* kDensitiesDataset = "densities";
enum class Densities { keep, drop };

/// Whether the file is a pack. Throws InputError if it is damaged, or is not HDF5.
bool is_pack(const std::filesystem::path& file);

/// The paths of a pack's measurements, in natural order. Throws InputError for a damaged pack, and for one of a later
/// version.
std::vector<std::filesystem::path> measurements_in_pack(const std::filesystem::path& pack);

/// The pack in which a measurement lies. Empty for one that has a file of its own.
std::optional<std::filesystem::path> pack_that_holds(const std::filesystem::path& measurement);

/// The content of a measurement's file, or of its part of a pack.
hdf5::Group read_measurement_tree(const std::filesystem::path& measurement, Densities densities = Densities::keep);

/// The root of a new pack with these measurements, as they are stored but for their densities. Of equal ones it takes
/// the first.
hdf5::Group pack_measurements(std::span<const std::filesystem::path> measurements,
                              Densities densities = Densities::drop);

}  // namespace fugacity
