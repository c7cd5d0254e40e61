// ILDG and SciDAC gauge fields, which are records of a LIME container.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "host/io/gauge/gauge_format.hpp"

namespace fugacity {

bool starts_like_ildg(std::string_view first_bytes);
bool lime_holds_other_data(InputFile& file);
std::unique_ptr<GaugeReader> open_ildg(InputFile& file, const std::optional<Extents>& extents);
/// The bytes of a LIME file with the records of both ILDG 1.2 and SciDAC.
std::string encode_ildg(const GaugeFile& content, const GaugeObservables& observables, const GaugeEncoding& encoding);
/// The same without a logical name or an update number.
std::string encode_ildg(const GaugeFile& content, const GaugeObservables& observables, std::size_t real_bytes);
/// The checksum of ILDG's catalogue: the CRC of POSIX cksum over the payload of the record ildg-binary-data.
std::uint32_t ildg_checksum(const GaugeField& field, std::size_t real_bytes);

}  // namespace fugacity
