// Reads ILDG and SciDAC files, whose metadata differ from writer to writer.
#include <fmt/format.h>

#include <algorithm>
#include <sstream>

#include "host/io/gauge/ildg.hpp"
#include "host/io/gauge/ildg/records.hpp"
#include "host/io/gauge/lime.hpp"
#include "host/io/gauge/link_layout.hpp"
#include "host/io/gauge/own_header.hpp"
#include "host/io/text/number_text.hpp"
#include "host/io/text/stated_couplings.hpp"
#include "host/io/text/text_file.hpp"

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

/// The value of an observable in a record. Writers that have not computed an observable leave 0.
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

/// A record's payload in lower case. Empty for a record that is too large to be metadata or is cut off.
std::string record_text(InputFile& file, const LimeRecord& record) {
  constexpr std::uint64_t kLargest = 1 << 16;
  std::string payload(record.size > std::min(kLargest, file.size() - record.offset) ? 0 : record.size, '\0');
  file.read(record.offset, payload);
  return lower_case(payload);
}

/// The word after "key =" in tmLQCD's record.
std::optional<std::string> xlf_value(const std::string& info, std::string_view key) {
  const std::size_t at = info.find(key);
  if (at == std::string::npos) return std::nullopt;
  std::string equals;
  std::string value;
  std::istringstream(info.substr(at + key.size())) >> equals >> value;
  return value.substr(0, value.find(','));
}

/// The texts of the <elem> tags in Grid's <dimension>, with blanks between.
std::string grid_dimensions(const std::string& xml) {
  const std::size_t start = xml.find("<dimension>");
  if (start == std::string::npos) return "";
  const std::string list = xml.substr(start, xml.find("</dimension>", start) - start);
  std::string numbers;
  for (std::size_t at = list.find('>'); at != std::string::npos; at = list.find('>', at + 1))
    numbers += list.substr(at + 1, list.find('<', at) - at - 1) + ' ';
  return numbers;
}

bool mentions(std::string_view text, std::initializer_list<std::string_view> words) {
  return std::ranges::any_of(words, [&](std::string_view word) { return text.find(word) != std::string_view::npos; });
}

/// Whether a SciDAC record description speaks against links. Old ones name no type, but give the bytes per site.
bool describes_other_data(const std::string& xml) {
  const auto number = [&](const char* tag) { return parse_number<int>(tag_text(xml, tag).value_or("")).value_or(0); };
  const std::string datatype = tag_text(xml, "datatype").value_or("");
  if (mentions(datatype, {"fermion", "propagator", "vector", "spin", "rng", "random", "complex", "real"})) return true;
  if (mentions(datatype, {"lorentz", "gaugefield"}) || number("typesize") == 0) return false;
  if (number("datacount") > 1) return number("datacount") != kDimensions;
  // All four links may be one object.
  return number("datacount") == 1 && number("typesize") != 288 && number("typesize") != 576;
}

/// Which records of a LIME file hold links. Quark fields and gauge rotations use the same record names as links.
struct LimeContents {
  std::vector<std::size_t> links;
  bool has_other_data = false;

  LimeContents(InputFile& file, std::span<const LimeRecord> records) {
    bool is_other = false;
    bool has_etmc_quarks = false;
    for (std::size_t i = 0; i < records.size(); ++i) {
      const std::string& type = records[i].type;
      if (type == "scidac-private-record-xml") is_other = describes_other_data(record_text(file, records[i]));
      has_etmc_quarks = has_etmc_quarks || mentions(type, {"propagator", "source", "eigen"});
      has_other_data = has_other_data || is_other || has_etmc_quarks;
      if (type != "ildg-binary-data" && type != "scidac-binary-data") continue;
      if (!is_other && (!has_etmc_quarks || type.starts_with("ildg"))) links.push_back(i);
      is_other = false;
    }
  }
};

class IldgReader final : public GaugeReader {
 public:
  IldgReader(InputFile& file, const std::optional<Extents>& given)
      : file_(file),
        records_(list_lime_records(file)),
        data_(find_links()),
        extents_(find_extents(given)),
        layout_(find_layout()) {}

  [[nodiscard]] GaugeHeader header() const override {
    GaugeHeader header{.format = records_[data_].type.starts_with("ildg") ? "ildg" : "scidac",
                       .extents = extents_,
                       .claims = claims()};
    if (const std::string own = text(kOwnRecord); !own.empty()) read_provenance(NerscHeader(own), header);
    return header;
  }

  StoredField read_field() override {
    RotatingSums sums;
    const std::string grid = text("grid-format");
    StoredField stored{layout_.read(file_, records_[data_].offset, extents_,
                                    [&](std::string_view bytes) { add_site_checksums(sums, bytes, layout_); }),
                       stated_value(tag_text(grid, "plaquette")), stated_value(tag_text(grid, "link_trace"))};
    if (const auto value = xlf_value(text("xlf-info"), "plaquette")) stored.plaquette = stated_value(value);
    const std::string checksum = text("scidac-checksum", true);
    stored.had_checksum =
        !trimmed(checksum).empty() && sums.verify(hexadecimal(checksum, "suma"), hexadecimal(checksum, "sumb"));
    stored.is_unguarded = !stored.had_checksum;
    stored.had_two_rows = layout_.rows == 2;
    return stored;
  }

 private:
  static std::uint64_t hexadecimal(const std::string& xml, std::string_view tag) {
    const std::string digits = tag_text(xml, tag).value_or("");
    const auto number = parse_number<std::uint64_t>(digits.substr(digits.starts_with("0x") ? 2 : 0), 16);
    if (!number) throw InputError(fmt::format("the checksum record has no readable {}; the file is damaged", tag));
    return *number;
  }

  /// The trajectory and the couplings in the records of tmLQCD, ILDG, Grid or Chroma.
  [[nodiscard]] WriterClaims claims() const {
    WriterClaims claims;
    const std::string info = text("xlf-info");
    for (const std::optional<std::string>& number :
         {xlf_value(info, "trajectory nr"), std::optional(std::string(trimmed(text("ildg-update")))),
          tag_text(text("grid-format"), "sequence_number"), tag_text(text("scidac-record-xml"), "startupdatenum")}) {
      if (!claims.trajectory) claims.trajectory = parse_number<std::int64_t>(number.value_or(""));
    }
    const auto coupling = [&](const char* key) { return parse_number<double>(xlf_value(info, key).value_or("")); };
    if (const double beta = coupling("beta").value_or(0); beta > 0)
      claims.couplings = fmt::format("beta {:.5g}, kappa {:.6f}", beta, coupling("kappa").value_or(0));
    for (const char* const type : {"xlf-info", "scidac-file-xml", "scidac-record-xml", "grid-format", kOwnRecord})
      claims.stated.merge(find_stated_couplings(text(type)));
    return claims;
  }

  /// The text of the nearest record of this type on its usual side of the links, or else on the other side. `follows`
  /// says that it usually comes after them.
  [[nodiscard]] std::string text(std::string_view type, bool follows = false) const {
    const LimeRecord* before = nullptr;
    const LimeRecord* after = nullptr;
    for (std::size_t i = 0; i < records_.size(); ++i) {
      if (records_[i].type == type && (i < data_ || after == nullptr)) (i < data_ ? before : after) = &records_[i];
    }
    const auto [usual, other] = follows ? std::pair(after, before) : std::pair(before, after);
    const LimeRecord* const found = usual != nullptr ? usual : other;
    return found == nullptr ? "" : record_text(file_, *found);
  }

  [[nodiscard]] std::size_t find_links() const {
    const LimeContents contents(file_, records_);
    if (contents.links.size() == 1) return contents.links.front();
    throw InputError(
        fmt::format("this LIME file holds {} records of links, not one{}", contents.links.size(),
                    contents.has_other_data ? "; it has other data, such as a propagator or a gauge rotation" : ""));
  }

  [[nodiscard]] Extents find_extents(const std::optional<Extents>& given) const {
    const std::string format = text("ildg-format");
    const std::string field = tag_text(format, "field").value_or("");
    if (field.find("su3") == std::string::npos && (field.ends_with("gauge") || field == "u1phase"))
      throw InputError("the record ildg-format announces another gauge group than SU(3)");
    std::string of_ildg;
    for (const char* const tag : {"lx", "ly", "lz", "lt"}) of_ildg += tag_text(format, tag).value_or("") + ' ';
    std::optional<Extents> found;
    // Beside our own record, that of Grid is only a barrier for earlier releases.
    for (const std::string& listed : {of_ildg, tag_text(text("scidac-private-file-xml"), "dims").value_or(""),
                                      text(kOwnRecord).empty() ? grid_dimensions(text("grid-format")) : ""}) {
      const std::optional<Extents> stated = extents_from(listed);
      if (found && stated && *found != *stated) {
        throw InputError(
            fmt::format("the file states both lattice {} and {}", found->to_string(), stated->to_string()));
      }
      if (stated) found = stated;
    }
    return found ? *found : given_extents(given, "This LIME file");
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

bool lime_holds_other_data(InputFile& file) {
  std::vector<LimeRecord> records;
  bool is_whole = true;
  try {
    list_lime_records(file, records);
  } catch (const InputError&) {
    is_whole = false;  // A propagator that is still being written has already said what it is.
  }
  const LimeContents contents(file, records);
  const auto is_of_a_field = [](const LimeRecord& record) {
    return mentions(record.type, {"ildg", "scidac", "xlf", "grid"});
  };
  return contents.links.empty() &&
         (contents.has_other_data || (is_whole && std::ranges::none_of(records, is_of_a_field)));
}

std::unique_ptr<GaugeReader> open_ildg(InputFile& file, const std::optional<Extents>& extents) {
  return std::make_unique<IldgReader>(file, extents);
}

}  // namespace fugacity
