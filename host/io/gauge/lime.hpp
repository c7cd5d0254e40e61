// The LIME container: records of a 144-byte header and a payload that is padded to a multiple of 8.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "host/io/input_file.hpp"

namespace fugacity {

inline constexpr std::string_view kLimeMagic = "\x45\x67\x89\xab";

struct LimeRecord {
  std::string type;          ///< The record's type, in lower case.
  std::uint64_t offset = 0;  ///< Where the payload begins in the file.
  std::uint64_t size = 0;
};

/// Lists the records from their headers alone. Throws InputError if one is damaged or a payload is cut off.
std::vector<LimeRecord> list_lime_records(InputFile& file);
/// Lists into `records`, and throws likewise. What comes before the damage stays in `records`, and so does a record
/// whose payload is cut off.
void list_lime_records(InputFile& file, std::vector<LimeRecord>& records);

/// Where a record stands in its message.
enum class LimePlace : std::uint16_t { inside = 0, last = 0x4000, first = 0x8000, alone = 0xc000 };

void append_lime_record(std::string& file, std::string_view type, LimePlace place, std::string_view payload);

}  // namespace fugacity
