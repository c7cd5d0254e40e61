// What the reader and the writer of ILDG files share.
#pragma once

#include <zlib.h>

#include <string_view>

#include "host/io/gauge/link_layout.hpp"

namespace fugacity {

/// The LIME record with the lines of own_header.hpp, followed by END_HEADER.
inline constexpr const char* kOwnRecord = "fugacity-header";

/// Adds the CRC-32 of each site's bytes, for SciDAC's pair of checksums.
inline void add_site_checksums(RotatingSums& sums, std::string_view bytes, const LinkLayout& layout) {
  const auto site = static_cast<unsigned>(kDimensions * layout.bytes());
  for (std::size_t at = 0; at < bytes.size(); at += site)
    sums.add(crc32(0, reinterpret_cast<const Bytef*>(&bytes[at]), site));
}

}  // namespace fugacity
