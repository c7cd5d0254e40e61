// Writes version 1.2 of the ILDG binary format, within the records that SciDAC's readers need.
#include <fmt/format.h>

#include <array>

#include "host/io/gauge/ildg.hpp"
#include "host/io/gauge/ildg/records.hpp"
#include "host/io/gauge/lime.hpp"
#include "host/io/gauge/own_header.hpp"

namespace fugacity {
namespace {

void append_xml_record(std::string& file, std::string_view type, LimePlace place, const std::string& xml) {
  append_lime_record(file, type, place, R"(<?xml version="1.0" encoding="UTF-8"?>)" + xml);
}

void append_scidac_descriptions(std::string& file, const Extents& size, const LinkLayout& layout) {
  append_xml_record(file, "scidac-private-file-xml", LimePlace::first,
                    fmt::format("<scidacFile><version>1.1</version><spacetime>4</spacetime><dims>{} {} {} {} "
                                "</dims><volfmt>0</volfmt></scidacFile>",
                                size[0], size[1], size[2], size[3]));
  append_xml_record(file, "scidac-file-xml", LimePlace::last, "<title>Gauge field</title>");
  append_xml_record(file, "scidac-private-record-xml", LimePlace::first,
                    fmt::format("<scidacRecord><version>1.1</version><date>unknown</date><recordtype>0</recordtype>"
                                "<datatype>QDP_{0}3_ColorMatrix</datatype><precision>{0}</precision><colors>3</colors>"
                                "<spins>1</spins><typesize>{1}</typesize><datacount>4</datacount></scidacRecord>",
                                layout.real_bytes == sizeof(float) ? 'F' : 'D', layout.bytes()));
  append_xml_record(file, "scidac-record-xml", LimePlace::inside, "<info>Written by fugacity</info>");
}

void append_own_header(std::string& file, const GaugeFile& content) {
  const std::string lines = provenance_lines(content);
  if (lines.empty()) return;
  append_lime_record(file, kOwnRecord, LimePlace::alone, lines + "END_HEADER\n");
  // Version 0.2 passes over that record, and would measure such a field with the plain action. But it takes this one
  // for Grid's, and refuses its extents. Other programs pass over both, since they heed the case of a record's type.
  if (needs_new_format(content.further, content.c1))
    append_lime_record(file, "GRID-FORMAT", LimePlace::alone, "<dimension>not for fugacity 0.2</dimension>");
}

/// The remainders of the CRC with the polynomial 0x04c11db7, highest bit first. zlib has only the reflected one.
constexpr std::array<std::uint32_t, 256> kCksumTable = [] {
  std::array<std::uint32_t, 256> table{};
  for (std::uint32_t byte = 0; byte < table.size(); ++byte) {
    table[byte] = byte << 24;
    for (int bit = 0; bit < 8; ++bit) table[byte] = (table[byte] << 1) ^ (table[byte] >> 31 != 0 ? 0x04c11db7 : 0);
  }
  return table;
}();

}  // namespace

std::string encode_ildg(const GaugeFile& content, const GaugeObservables& observables, const GaugeEncoding& encoding) {
  const Extents& size = content.field.extents;
  const LinkLayout layout{3, static_cast<std::size_t>(encoding.bits / 8)};
  const std::string links = layout.encode(content.field.links);
  RotatingSums sums;
  add_site_checksums(sums, links, layout);
  const bool keeps_header = encoding.keeps_header_of(content);
  std::optional<std::int64_t> update = encoding.update;
  if (!update && keeps_header && content.position) update = content.position->trajectory;

  std::string file;
  append_scidac_descriptions(file, size, layout);
  append_xml_record(file, "ildg-format", LimePlace::inside,
                    fmt::format(R"(<ildgFormat xmlns="http://www.lqcd.org/ildg"><version>1.2</version>)"
                                "<field>su3gauge</field><rows>3</rows><precision>{}</precision>"
                                "<lx>{}</lx><ly>{}</ly><lz>{}</lz><lt>{}</lt></ildgFormat>",
                                encoding.bits, size[0], size[1], size[2], size[3]));
  if (update) append_lime_record(file, "ildg-update", LimePlace::inside, std::to_string(*update));
  append_lime_record(file, "ildg-binary-data", LimePlace::inside, links);
  append_xml_record(
      file, "scidac-checksum", LimePlace::last,
      fmt::format("<scidacChecksum><version>1.0</version><suma>{:x}</suma><sumb>{:x}</sumb></scidacChecksum>",
                  sums.sum29, sums.sum31));
  append_lime_record(file, "xlf-info", LimePlace::alone, fmt::format("plaquette = {:.15f}\n", observables.plaquette));
  if (keeps_header) append_own_header(file, content);
  // The format demands this record even of a file that is in no catalogue.
  const std::string placeholder = fmt::format("lfn://unregistered/{:08x}{:08x}", sums.sum29, sums.sum31);
  append_lime_record(file, "ildg-data-lfn", LimePlace::alone,
                     encoding.logical_name.empty() ? placeholder : encoding.logical_name);
  return file;
}

std::string encode_ildg(const GaugeFile& content, const GaugeObservables& observables, std::size_t real_bytes) {
  return encode_ildg(content, observables, GaugeEncoding{WrittenFormat::ildg, static_cast<int>(8 * real_bytes)});
}

std::uint32_t ildg_checksum(const GaugeField& field, std::size_t real_bytes) {
  const std::string links = LinkLayout{3, real_bytes}.encode(field.links);
  std::uint32_t crc = 0;
  const auto add = [&crc](std::uint8_t byte) { crc = (crc << 8) ^ kCksumTable[(crc >> 24) ^ byte]; };
  for (const char byte : links) add(static_cast<std::uint8_t>(byte));
  // cksum appends the length, lowest byte first.
  for (std::size_t length = links.size(); length > 0; length >>= 8) add(static_cast<std::uint8_t>(length));
  return ~crc;
}

}  // namespace fugacity
