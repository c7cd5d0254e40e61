#include "host/io/gauge/lime.hpp"

#include <fmt/format.h>

#include "host/io/gauge/byte_order.hpp"
#include "host/io/text/text_file.hpp"

namespace fugacity {
namespace {

constexpr std::size_t kLimeHeaderBytes = 144;
constexpr std::size_t kSizeOffset = 8;
constexpr std::size_t kTypeOffset = 16;

std::uint64_t padded(std::uint64_t size) { return (size + 7) / 8 * 8; }

}  // namespace

std::vector<LimeRecord> list_lime_records(InputFile& file) {
  std::vector<LimeRecord> records;
  list_lime_records(file, records);
  return records;
}

void list_lime_records(InputFile& file, std::vector<LimeRecord>& records) {
  constexpr std::size_t kMostRecords = 100000;
  for (std::uint64_t offset = 0; offset < file.size(); offset = records.back().offset + padded(records.back().size)) {
    std::string head(std::min<std::uint64_t>(kLimeHeaderBytes, file.size() - offset), '\0');
    file.read(offset, head);
    const std::size_t number = records.size() + 1;
    if (offset + head.size() == file.size() && trimmed(head).empty()) break;  // Some writers pad the end.
    if (head.size() < kLimeHeaderBytes)
      throw InputError(fmt::format("the file is truncated in the header of LIME record {}", number));
    if (!head.starts_with(kLimeMagic) || number > kMostRecords) {
      throw InputError(
          fmt::format("LIME record {} does not begin where the one before ends; the file is damaged", number));
    }
    const LimeRecord& record =
        records.emplace_back(LimeRecord{lower_case(trimmed(head.c_str() + kTypeOffset)), offset + kLimeHeaderBytes,
                                        load_number<std::uint64_t>(&head[kSizeOffset], std::endian::big)});
    if (record.size > file.size() - record.offset) {
      throw InputError(fmt::format("the file is truncated: LIME record {} claims {} bytes, and {} are left", number,
                                   record.size, file.size() - record.offset));
    }
  }
}

void append_lime_record(std::string& file, std::string_view type, LimePlace place, std::string_view payload) {
  std::string head(kLimeHeaderBytes, '\0');
  kLimeMagic.copy(head.data(), kLimeMagic.size());
  store_number(&head[4], std::uint16_t{1}, std::endian::big);
  store_number(&head[6], static_cast<std::uint16_t>(place), std::endian::big);
  store_number(&head[kSizeOffset], std::uint64_t{payload.size()}, std::endian::big);
  type.copy(&head[kTypeOffset], kLimeHeaderBytes - kTypeOffset - 1);
  file.append(head).append(payload).append(padded(payload.size()) - payload.size(), '\0');
}

}  // namespace fugacity
