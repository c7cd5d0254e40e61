// The exported configurations of openQCD: extents and plaquette, then the eight links at each odd site.
// DDalphaAMG puts its own order of links under the same header.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "host/io/gauge/gauge_format.hpp"

namespace fugacity {

bool starts_like_openqcd(std::string_view first_bytes);
std::unique_ptr<GaugeReader> open_openqcd(InputFile& file, const std::optional<Extents>& extents);
std::string encode_openqcd(const GaugeFile& content, const GaugeObservables& observables);

}  // namespace fugacity
