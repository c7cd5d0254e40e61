#include "host/io/ildg.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <sstream>

#include "host/io/lime.hpp"
#include "host/io/link_layout.hpp"
#include "host/io/number_text.hpp"
#include "host/io/text_file.hpp"

namespace fugacity {
namespace {

/// The text after <tag> or <prefix:tag>. Writers' XML is often not well formed, so no more of it is parsed.
std::optional<std::string> tag_text(const std::string& xml, std::string_view tag) {
  for (std::size_t open = xml.find('<'); open != std::string::npos; open = xml.find('<', open + 1)) {
    const std::size_t close = xml.find_first_of("<>", open + 1);
    if (close == std::string::npos || xml[close] == '<') continue;
    const std::string_view inside = std::string_view(xml).substr(open + 1, close - open - 1);
    const std::string_view name = inside.substr(0, inside.find_first_of(" \t\r\n"));
    if (name.starts_with('/') || name.substr(name.find(':') + 1) != tag) continue;
    const std::string_view text = trimmed(std::string_view(xml).substr(close + 1, xml.find('<', close) - close - 1));
    if (!text.empty()) return std::string(text);
  }
  return std::nullopt;
}

/// Writers that have not computed an observable leave 0.
std::optional<StatedValue> stated_value(const std::optional<std::string>& text) {
  const double value = parse_number<double>(text.value_or("")).value_or(0);
  return value == 0 ? std::nullopt : std::optional(StatedValue{value, unit_of_last_digit(text.value_or(""))});
}

std::optional<Extents> extents_from(const std::string& text) {
  if (trimmed(text).empty()) return std::nullopt;
  std::istringstream words(text);
  std::array<int, kDimensions> size{};
  std::string more;
  if (!(words >> size[0] >> size[1] >> size[2] >> size[3]) || words >> more)
    throw InputError("the extents in the file are not four possible numbers");
  return Extents(size[0], size[1], size[2], size[3]);
}

void add_site_checksums(RotatingSums& sums, std::string_view bytes, const LinkLayout& layout) {
  const auto site = static_cast<unsigned>(kDimensions * layout.bytes());
  for (std::size_t at = 0; at < bytes.size(); at += site)
    sums.add(crc32(0, reinterpret_cast<const Bytef*>(&bytes[at]), site));
}

class IldgReader final : public GaugeReader {
 public:
  IldgReader(InputFile& file, const std::optional<Extents>& given)
      : file_(file),
        records_(list_lime_records(file)),
        data_(find_links()),
        extents_(find_extents(given)),
        layout_(find_layout()) {}

  [[nodiscard]] GaugeHeader header() const override {
    return {.format = records_[data_].type.starts_with("ildg") ? "ildg" : "scidac", .extents = extents_};
  }

  StoredField read_field() override {
    RotatingSums sums;
    const std::string grid = text("grid-format");
    StoredField stored{layout_.read(file_, records_[data_].offset, extents_,
                                    [&](std::string_view bytes) { add_site_checksums(sums, bytes, layout_); }),
                       stated_value(tag_text(grid, "plaquette")), stated_value(tag_text(grid, "link_trace"))};
    if (const std::string info = text("xlf-info"); info.find("plaquette") != std::string::npos) {
      std::string equals;
      std::string value;
      std::istringstream(info.substr(info.find("plaquette") + std::size("plaquette") - 1)) >> equals >> value;
      stored.plaquette = stated_value(value);
    }
    const std::string checksum = text("scidac-checksum", true);
    stored.is_unguarded =
        trimmed(checksum).empty() || !sums.verify(hexadecimal(checksum, "suma"), hexadecimal(checksum, "sumb"));
    return stored;
  }

 private:
  static std::uint64_t hexadecimal(const std::string& xml, std::string_view tag) {
    const std::string digits = tag_text(xml, tag).value_or("");
    const auto number = parse_number<std::uint64_t>(digits.substr(digits.starts_with("0x") ? 2 : 0), 16);
    if (!number) throw InputError(fmt::format("the checksum record has no readable {}; the file is damaged", tag));
    return *number;
  }

  /// In lower case, and empty for a record that is too large to be metadata.
  [[nodiscard]] std::string text(const LimeRecord& record) const {
    constexpr std::uint64_t kLargest = 1 << 16;
    std::string payload(record.size > kLargest ? 0 : record.size, '\0');
    file_.read(record.offset, payload);
    return lower_case(payload);
  }

  /// Of the nearest such record on the usual side of the links, or else on the other.
  [[nodiscard]] std::string text(std::string_view type, bool follows = false) const {
    const LimeRecord* before = nullptr;
    const LimeRecord* after = nullptr;
    for (std::size_t i = 0; i < records_.size(); ++i) {
      if (records_[i].type == type && (i < data_ || after == nullptr)) (i < data_ ? before : after) = &records_[i];
    }
    const LimeRecord* const found =
        (follows ? after : before) != nullptr ? (follows ? after : before) : (follows ? before : after);
    return found == nullptr ? "" : text(*found);
  }

  /// Quark fields use the same names, so the data type of the SciDAC description must not speak against links.
  [[nodiscard]] std::size_t find_links() const {
    std::vector<std::size_t> found;
    std::string datatype;
    for (std::size_t i = 0; i < records_.size(); ++i) {
      const std::string& type = records_[i].type;
      if (type == "scidac-private-record-xml") datatype = tag_text(text(records_[i]), "datatype").value_or("");
      if (type != "ildg-binary-data" && type != "scidac-binary-data") continue;
      const auto names = [&](const char* word) { return datatype.find(word) != std::string::npos; };
      if (!names("fermion") && !names("propagator") && !names("vector") && !names("spin")) found.push_back(i);
      datatype.clear();
    }
    if (found.size() != 1)
      throw InputError(fmt::format("this LIME file holds {} records of links, not one", found.size()));
    return found.front();
  }

  [[nodiscard]] Extents find_extents(const std::optional<Extents>& given) const {
    const std::string format = text("ildg-format");
    std::string listed;
    for (const char* const tag : {"lx", "ly", "lz", "lt"}) listed += tag_text(format, tag).value_or("") + ' ';
    const auto of_ildg = extents_from(listed);
    const auto of_scidac = extents_from(tag_text(text("scidac-private-file-xml"), "dims").value_or(""));
    if (of_ildg && of_scidac && *of_ildg != *of_scidac) {
      throw InputError(
          fmt::format("the file states both lattice {} and {}", of_ildg->to_string(), of_scidac->to_string()));
    }
    return of_ildg ? *of_ildg : of_scidac ? *of_scidac : given_extents(given, "This LIME file");
  }

  /// The size tells rows and precision more reliably than the metadata do.
  [[nodiscard]] LinkLayout find_layout() const {
    const LimeRecord& data = records_[data_];
    for (const LinkLayout& layout : {LinkLayout{3, 8}, LinkLayout{3, 4}, LinkLayout{2, 8}, LinkLayout{2, 4}}) {
      if (layout.bytes(extents_) == data.size) return layout.with_order_of(file_, data.offset);
    }
    throw InputError(fmt::format(
        "the data record has {} bytes, but the SU(3) links of lattice {} take {} in 64 bits or half as many in 32",
        data.size, extents_.to_string(), LinkLayout{}.bytes(extents_)));
  }

  InputFile& file_;
  std::vector<LimeRecord> records_;
  std::size_t data_;
  Extents extents_;
  LinkLayout layout_;
};

}  // namespace

bool starts_like_ildg(std::string_view first_bytes) { return first_bytes.starts_with(kLimeMagic); }

std::unique_ptr<GaugeReader> open_ildg(InputFile& file, const std::optional<Extents>& extents) {
  return std::make_unique<IldgReader>(file, extents);
}

std::string encode_ildg(const GaugeFile& content, const GaugeObservables& observables, std::size_t real_bytes) {
  const Extents& size = content.field.extents;
  const LinkLayout layout{3, real_bytes};
  const std::string links = layout.encode(content.field.links);
  RotatingSums sums;
  add_site_checksums(sums, links, layout);

  std::string file;
  const auto add_xml = [&](std::string_view type, LimePlace place, const std::string& xml) {
    append_lime_record(file, type, place, R"(<?xml version="1.0" encoding="UTF-8"?>)" + xml);
  };
  add_xml("scidac-private-file-xml", LimePlace::first,
          fmt::format("<scidacFile><version>1.1</version><spacetime>4</spacetime><dims>{} {} {} {} "
                      "</dims><volfmt>0</volfmt></scidacFile>",
                      size[0], size[1], size[2], size[3]));
  add_xml("scidac-file-xml", LimePlace::last, "<title>Gauge field</title>");
  add_xml("scidac-private-record-xml", LimePlace::first,
          fmt::format("<scidacRecord><version>1.1</version><date>unknown</date><recordtype>0</"
                      "recordtype><datatype>QDP_{0}3_ColorMatrix</datatype>"
                      "<precision>{0}</precision><colors>3</colors><spins>1</spins><typesize>{1}</"
                      "typesize><datacount>4</datacount></scidacRecord>",
                      real_bytes == sizeof(float) ? 'F' : 'D', layout.bytes()));
  add_xml("scidac-record-xml", LimePlace::inside, "<info>Written by fugacity</info>");
  add_xml("ildg-format", LimePlace::inside,
          fmt::format(R"(<ildgFormat xmlns="http://www.lqcd.org/ildg"><version>1.0</version><field>su3gauge</field>)"
                      "<precision>{}</precision><lx>{}</lx><ly>{}</ly><lz>{}</lz><lt>{}</lt></ildgFormat>",
                      8 * real_bytes, size[0], size[1], size[2], size[3]));
  append_lime_record(file, "ildg-data-lfn", LimePlace::inside,
                     fmt::format("lfn://unregistered/{:08x}{:08x}", sums.sum29, sums.sum31));
  append_lime_record(file, "ildg-binary-data", LimePlace::inside, links);
  add_xml("scidac-checksum", LimePlace::last,
          fmt::format("<scidacChecksum><version>1.0</version><suma>{:x}</suma><sumb>{:x}</sumb></scidacChecksum>",
                      sums.sum29, sums.sum31));
  append_lime_record(file, "xlf-info", LimePlace::alone, fmt::format("plaquette = {:.15f}\n", observables.plaquette));
  return file;
}

}  // namespace fugacity
