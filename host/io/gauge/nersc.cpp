#include "host/io/gauge/nersc.hpp"

#include <fmt/format.h>

#include <array>
#include <utility>

#include "host/io/gauge/byte_order.hpp"
#include "host/io/gauge/link_layout.hpp"
#include "host/io/gauge/nersc_header.hpp"
#include "host/io/gauge/own_header.hpp"
#include "host/io/text/number_text.hpp"
#include "host/io/text/stated_couplings.hpp"

namespace fugacity {
namespace {

constexpr std::size_t kMaxHeaderBytes = 1 << 16;

/// The sum modulo 2³² of the 32-bit words.
std::uint32_t word_sum(std::string_view bytes, std::endian order) {
  std::uint32_t sum = 0;
  for (std::size_t at = 0; at < bytes.size(); at += sizeof sum) sum += load_number<std::uint32_t>(&bytes[at], order);
  return sum;
}

/// Reads SEQUENCE_NUMBER and BETA. These keys are of no consequence for the links, so a malformed one counts as absent.
WriterClaims read_claims(const NerscHeader& keys) {
  WriterClaims claims;
  try {
    claims.trajectory = parse_number<std::int64_t>(keys.text("SEQUENCE_NUMBER").value_or(""));
    const double beta = parse_number<double>(keys.text("BETA").value_or("")).value_or(0);
    if (beta > 0) claims.couplings = fmt::format("beta {:.5g}", beta);
  } catch (const InputError&) {
    return claims;
  }
  return claims;
}

Extents read_extents(const NerscHeader& keys) {
  std::array<int, kDimensions> size{};
  for (int direction = 0; direction < kDimensions; ++direction) {
    const std::string key = fmt::format("DIMENSION_{}", direction + 1);
    const auto extent = keys.integer(key);
    if (!extent || !std::in_range<int>(*extent)) keys.reject(key, "is no possible extent");
    size[direction] = static_cast<int>(*extent);

    // ANTIPERIODIC speaks of the writer's quarks. Only the links tell whether they carry the sign.
    const std::string boundary = fmt::format("BOUNDARY_{}", direction + 1);
    if (!keys.text(boundary).value_or("PERIODIC").ends_with("PERIODIC")) keys.reject(boundary, "is not PERIODIC");
  }
  return {size[0], size[1], size[2], size[3]};
}

class NerscReader final : public GaugeReader {
 public:
  explicit NerscReader(InputFile& file)
      : file_(file),
        keys_(file.first_bytes(kMaxHeaderBytes)),
        header_{.format = "nersc", .extents = read_extents(keys_)} {
    read_provenance(keys_, header_);
    header_.claims = read_claims(keys_);
    header_.claims.stated = find_stated_couplings(file.first_bytes(keys_.size()));

    const std::string datatype = keys_.text("DATATYPE").value_or("4D_SU3_GAUGE");
    if (datatype != "4D_SU3_GAUGE" && datatype != "4D_SU3_GAUGE_2X3" && datatype != "4D_SU3_GAUGE_3X3") {
      keys_.reject("DATATYPE", "is neither 4D_SU3_GAUGE nor 4D_SU3_GAUGE_3x3");
    }
    layout_.rows = datatype.ends_with("3X3") ? 3 : 2;

    const std::string numbers = keys_.text("FLOATING_POINT").value_or("IEEE32BIG");
    const std::string precision = numbers.substr(0, 6);
    const std::string order = numbers.substr(precision.size());
    if ((precision != "IEEE32" && precision != "IEEE64") || !(order.empty() || order == "BIG" || order == "LITTLE")) {
      keys_.reject("FLOATING_POINT", "is not IEEE32 or IEEE64, followed by BIG, LITTLE or nothing");
    }
    layout_.real_bytes = precision == "IEEE32" ? sizeof(float) : sizeof(double);
    if (header_.position && precision == "IEEE64")
      header_.plaquette = parse_number<double>(keys_.text("PLAQUETTE").value_or(""));

    layout_.check_size(header_.extents, file_.size() - keys_.size());
    if (order == "LITTLE") layout_.order = std::endian::little;
    // Writers disagree on the byte order of a bare IEEE32 or IEEE64.
    if (order.empty()) layout_ = layout_.with_order_of(file_, keys_.size());
  }

  [[nodiscard]] GaugeHeader header() const override { return header_; }

  StoredField read_field() override {
    StoredField stored{{header_.extents, {}}, keys_.real("PLAQUETTE"), keys_.real("LINK_TRACE")};
    const auto stated_sum = keys_.hexadecimal("CHECKSUM");
    std::uint32_t sum = 0;
    stored.field = layout_.read(file_, keys_.size(), header_.extents,
                                [&](std::string_view bytes) { sum += word_sum(bytes, layout_.order); });
    if (stated_sum && *stated_sum != sum) {
      throw InputError(fmt::format("the links have checksum {:08x}, but the header states {:08x}; the file is damaged",
                                   sum, *stated_sum));
    }
    stored.had_checksum = stated_sum.has_value();
    stored.had_two_rows = layout_.rows == 2;
    return stored;
  }

 private:
  InputFile& file_;
  NerscHeader keys_;
  GaugeHeader header_;
  LinkLayout layout_;
};

}  // namespace

bool starts_like_nersc(std::string_view first_bytes) { return first_bytes.starts_with("BEGIN_HEADER"); }

// Grid and CPS keep generator states and gauge rotations under the same kind of header.
bool nersc_holds_other_data(InputFile& file) {
  const std::string datatype = NerscHeader(file.first_bytes(kMaxHeaderBytes)).text("DATATYPE").value_or("GAUGE");
  const auto names = [&](const char* word) { return datatype.find(word) != std::string::npos; };
  return !(names("GAUGE") || names("4D_SU3_")) || names("TRANSF") || names("ROTAT") || names("FIX");
}

std::unique_ptr<GaugeReader> open_nersc(InputFile& file, const std::optional<Extents>& /*extents*/) {
  return std::make_unique<NerscReader>(file);
}

std::string encode_nersc(const GaugeFile& content, const GaugeObservables& observables, std::size_t real_bytes) {
  const GaugeField& field = content.field;
  std::string bytes = LinkLayout{3, real_bytes}.encode(field.links);
  std::string header = "BEGIN_HEADER\nHDR_VERSION = 1.0\nDATATYPE = 4D_SU3_GAUGE_3x3\nSTORAGE_FORMAT = 1.0\n";
  for (int direction = 0; direction < kDimensions; ++direction) {
    header += fmt::format("DIMENSION_{0} = {1}\nBOUNDARY_{0} = PERIODIC\n", direction + 1, field.extents[direction]);
  }
  header += fmt::format("LINK_TRACE = {:.15f}\nPLAQUETTE = {:.15f}\nCHECKSUM = {:08x}\n", observables.link_trace,
                        observables.plaquette, word_sum(bytes, std::endian::big));
  header += fmt::format("SEQUENCE_NUMBER = {}\nCREATOR = fugacity\nFLOATING_POINT = IEEE{}BIG\n",
                        content.position.value_or(ChainPosition{}).trajectory, 8 * real_bytes);
  bytes.insert(0, header + provenance_lines(content) + "END_HEADER\n");
  return bytes;
}

}  // namespace fugacity
