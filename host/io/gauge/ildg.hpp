// ILDG and SciDAC gauge fields, which are records of a LIME container.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "host/io/gauge/gauge_format.hpp"

namespace fugacity {

bool starts_like_ildg(std::string_view first_bytes);
bool lime_holds_other_data(InputFile& file);
std::unique_ptr<GaugeReader> open_ildg(InputFile& file, const std::optional<Extents>& extents);
/// The bytes of a LIME file with the records of both ILDG and SciDAC.
std::string encode_ildg(const GaugeFile& content, const GaugeObservables& observables, std::size_t real_bytes);

}  // namespace fugacity
