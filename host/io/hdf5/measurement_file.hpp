// One configuration's measurement as an HDF5 file. docs/files.md gives the layout.
#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

#include "host/model/measurement.hpp"

namespace fugacity {

inline constexpr std::string_view kMeasurementSuffix = ".traces.h5";

/// Writes atomically. Throws ComputationError, and writes nothing, if read_measurement would refuse the result, or
/// would find other couplings in it.
void write_measurement(const std::filesystem::path& file, const Measurement& measurement);

/// Throws InputError unless all values are finite, all shapes fit, and the tiers add up to the whole of each D_n.
Measurement read_measurement(const std::filesystem::path& file);
/// Like read_measurement without the densities, in a fraction of the time and memory. An analysis needs no more.
Measurement read_without_densities(const std::filesystem::path& file);

/// Renames NAME.traces.h5 to NAME.replaced.h5, which no search finds. Overwrites nothing.
void set_aside_measurement(const std::filesystem::path& file);

/// The files in the directory itself that set_aside_measurement has renamed.
std::vector<std::filesystem::path> set_aside_in(const std::filesystem::path& directory);

/// Whether a search looks into a file of this name for a pack.
bool may_name_pack(const std::filesystem::path& file);

/// All *.traces.h5 in and below the directory, and the measurements in each pack there, in natural order.
std::vector<std::filesystem::path> measurements_below(const std::filesystem::path& directory);

/// The fault of each file that measurements_below leaves out because it has the name of a pack and cannot be read.
std::vector<std::string> damaged_packs_below(const std::filesystem::path& directory);

/// The measurements below a directory, or those in this pack, or else the file itself. Throws InputError if there is
/// none.
std::vector<std::filesystem::path> find_measurement_files(const std::filesystem::path& directory_or_file);

}  // namespace fugacity
