// The NERSC archive format: a text header of KEY = value lines, then two or three rows of every link.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "host/io/gauge/gauge_format.hpp"

namespace fugacity {

bool starts_like_nersc(std::string_view first_bytes);
bool nersc_holds_other_data(InputFile& file);

/// The header states the extents, so the user's are not needed. `file` must outlive the reader.
std::unique_ptr<GaugeReader> open_nersc(InputFile& file, const std::optional<Extents>& extents);

/// The bytes of a file with three rows of big-endian numbers, which states `observables`.
std::string encode_nersc(const GaugeFile& content, const GaugeObservables& observables, std::size_t real_bytes);

}  // namespace fugacity
