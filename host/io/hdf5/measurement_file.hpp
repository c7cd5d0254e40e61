// One configuration's measurement as an HDF5 file. docs/file-formats.md gives the layout.
#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

#include "host/model/measurement.hpp"

namespace fugacity {

inline constexpr std::string_view kMeasurementSuffix = ".traces.h5";

/// Atomic. Throws ComputationError, and writes nothing, if read_measurement would refuse the result.
void write_measurement(const std::filesystem::path& file, const Measurement& measurement);

/// Throws InputError unless all values are finite, all shapes fit, and the tiers add up to the whole of each D_n.
Measurement read_measurement(const std::filesystem::path& file);

/// Renames NAME.traces.h5 to NAME.replaced.h5, which no search finds. Overwrites nothing.
void set_aside_measurement(const std::filesystem::path& file);

/// The file itself, or all *.traces.h5 in and below the directory in natural order. Throws InputError if none.
std::vector<std::filesystem::path> find_measurement_files(const std::filesystem::path& directory_or_file);

}  // namespace fugacity
