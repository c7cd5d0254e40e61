#include "host/io/nersc.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <utility>

#include "host/io/byte_order.hpp"
#include "host/io/hash.hpp"
#include "host/io/nersc_header.hpp"

namespace fugacity {
namespace {

using Entry = std::complex<double>;
constexpr std::size_t kMaxHeaderBytes = 1 << 16;

/// The sum modulo 2³² of the 32-bit words.
std::uint32_t word_sum(std::string_view bytes, std::endian order) {
  std::uint32_t sum = 0;
  for (std::size_t at = 0; at < bytes.size(); at += sizeof sum) sum += load_number<std::uint32_t>(&bytes[at], order);
  return sum;
}

/// CHECKSUM covers the links alone, so our own header lines carry a hash of their values.
std::uint64_t provenance_hash(const NerscHeader& keys) {
  std::string values;
  for (const std::string key : {"CHAIN_ID", "TRAJECTORY", "BETA", "KAPPA", "CSW", "C1"}) {
    if (const auto value = keys.text("FUGACITY_" + key)) values += fmt::format("{}={}\n", key, *value);
  }
  return stable_hash(values);
}

/// Other programs' keys such as BETA can belong to another action, so ours have a prefix.
std::string provenance_lines(const GaugeFile& content) {
  std::string lines;
  if (content.position) {
    lines += fmt::format("FUGACITY_CHAIN_ID = {:016x}\nFUGACITY_TRAJECTORY = {}\n", content.position->chain_id,
                         content.position->trajectory);
  }
  if (content.beta) lines += fmt::format("FUGACITY_BETA = {}\n", *content.beta);
  if (content.kappa) lines += fmt::format("FUGACITY_KAPPA = {}\n", *content.kappa);
  if (content.csw) lines += fmt::format("FUGACITY_CSW = {}\n", *content.csw);
  if (content.c1) lines += fmt::format("FUGACITY_C1 = {}\n", *content.c1);
  if (lines.empty()) return lines;
  return lines + fmt::format("FUGACITY_HASH = {:016x}\n", provenance_hash(NerscHeader(lines + "END_HEADER\n")));
}

void read_provenance(const NerscHeader& keys, GaugeHeader& header) {
  if (keys.hexadecimal("FUGACITY_HASH").value_or(stable_hash("")) != provenance_hash(keys)) {
    keys.reject("FUGACITY_HASH", "does not match the other FUGACITY_ lines; the header is damaged or was edited");
  }
  const auto chain_id = keys.hexadecimal("FUGACITY_CHAIN_ID");
  const auto trajectory = keys.integer("FUGACITY_TRAJECTORY");
  if (chain_id && trajectory) header.position = ChainPosition{*chain_id, *trajectory};
  if (const auto beta = keys.real("FUGACITY_BETA")) header.beta = beta->value;
  if (const auto kappa = keys.real("FUGACITY_KAPPA")) header.kappa = kappa->value;
  if (const auto csw = keys.real("FUGACITY_CSW")) header.csw = csw->value;
  if (const auto c1 = keys.real("FUGACITY_C1")) header.c1 = c1->value;
}

Extents read_extents(const NerscHeader& keys) {
  std::array<int, kDimensions> size{};
  for (int direction = 0; direction < kDimensions; ++direction) {
    const std::string key = fmt::format("DIMENSION_{}", direction + 1);
    const auto extent = keys.integer(key);
    if (!extent || !std::in_range<int>(*extent)) keys.reject(key, "is no possible extent");
    size[direction] = static_cast<int>(*extent);

    // ANTIPERIODIC speaks of the writer's quarks. Links that really carry the sign fail the test for SU(3).
    const std::string boundary = fmt::format("BOUNDARY_{}", direction + 1);
    if (!keys.text(boundary).value_or("PERIODIC").ends_with("PERIODIC")) keys.reject(boundary, "is not PERIODIC");
  }
  return {size[0], size[1], size[2], size[3]};
}

/// How one link is stored.
struct LinkLayout {
  std::size_t rows = 3;
  std::size_t real_bytes = sizeof(double);
  std::endian order = std::endian::big;

  [[nodiscard]] std::size_t bytes() const { return rows * 6 * real_bytes; }

  [[nodiscard]] std::array<Entry, 9> decode(const char* stored) const {
    const auto real = [&](std::size_t index) -> double {
      const char* const at = stored + index * real_bytes;
      return real_bytes == sizeof(float) ? load_number<float>(at, order) : load_number<double>(at, order);
    };
    std::array<Entry, 9> link{};
    for (std::size_t entry = 0; entry < 3 * rows; ++entry) link[entry] = {real(2 * entry), real(2 * entry + 1)};
    if (rows == 3) return link;
    // Row 3 = conj(row 1 × row 2).
    for (std::size_t column = 0; column < 3; ++column) {
      const std::size_t next = (column + 1) % 3;
      const std::size_t last = (column + 2) % 3;
      link[6 + column] = std::conj(link[next] * link[3 + last] - link[last] * link[3 + next]);
    }
    return link;
  }
};

class NerscReader final : public GaugeReader {
 public:
  explicit NerscReader(InputFile& file)
      : file_(file),
        keys_(file.first_bytes(kMaxHeaderBytes)),
        header_{.format = "nersc", .extents = read_extents(keys_)} {
    read_provenance(keys_, header_);

    const std::string datatype = keys_.text("DATATYPE").value_or("4D_SU3_GAUGE");
    if (datatype != "4D_SU3_GAUGE" && datatype != "4D_SU3_GAUGE_3X3") {
      keys_.reject("DATATYPE", "is neither 4D_SU3_GAUGE nor 4D_SU3_GAUGE_3x3");
    }
    layout_.rows = datatype == "4D_SU3_GAUGE" ? 2 : 3;

    const std::string numbers = keys_.text("FLOATING_POINT").value_or("IEEE32BIG");
    const std::string precision = numbers.substr(0, 6);
    const std::string order = numbers.substr(precision.size());
    if ((precision != "IEEE32" && precision != "IEEE64") || !(order.empty() || order == "BIG" || order == "LITTLE")) {
      keys_.reject("FLOATING_POINT", "is not IEEE32 or IEEE64, followed by BIG, LITTLE or nothing");
    }
    layout_.real_bytes = precision == "IEEE32" ? sizeof(float) : sizeof(double);

    check_size();
    if (order == "LITTLE" || (order.empty() && first_link_is_little_endian())) layout_.order = std::endian::little;
  }

  [[nodiscard]] GaugeHeader header() const override { return header_; }

  StoredField read_field() override {
    StoredField stored{{header_.extents, {}}, keys_.real("PLAQUETTE"), keys_.real("LINK_TRACE")};
    const auto stated_sum = keys_.hexadecimal("CHECKSUM");
    std::vector<Entry>& entries = stored.field.links;
    entries.reserve(std::size_t{GaugeField::kEntriesPerSite} * header_.extents.volume());

    std::uint32_t sum = 0;
    std::string time_slice(layout_.bytes() * kDimensions * header_.extents.spatial_volume(), '\0');
    for (int time = 0; time < header_.extents[kTime]; ++time) {
      file_.read(keys_.size() + time * time_slice.size(), time_slice);
      sum += word_sum(time_slice, layout_.order);
      for (std::size_t at = 0; at < time_slice.size(); at += layout_.bytes()) {
        const std::array<Entry, 9> link = layout_.decode(&time_slice[at]);
        entries.insert(entries.end(), link.begin(), link.end());
      }
    }
    if (stated_sum && *stated_sum != sum) {
      throw InputError(fmt::format("the links have checksum {:08x}, but the header states {:08x}; the file is damaged",
                                   sum, *stated_sum));
    }
    return stored;
  }

 private:
  void check_size() const {
    const std::uint64_t needed = layout_.bytes() * kDimensions * header_.extents.volume();
    const std::uint64_t present = file_.size() - keys_.size();
    if (present == needed) return;
    throw InputError(fmt::format("the file is {}: lattice {} with {} rows in {} bits needs {} bytes of links, not {}",
                                 present < needed ? "truncated" : "too long", header_.extents.to_string(), layout_.rows,
                                 8 * layout_.real_bytes, needed, present));
  }

  /// Writers disagree on the byte order of a bare IEEE32 or IEEE64. Only the right one gives |U|² = 3.
  bool first_link_is_little_endian() {
    std::string bytes(layout_.bytes(), '\0');
    file_.read(keys_.size(), bytes);
    const LinkLayout little{layout_.rows, layout_.real_bytes, std::endian::little};
    double norm = 0;
    for (const Entry& entry : little.decode(bytes.data())) norm += std::norm(entry);
    return std::abs(norm - 3) < 1e-4;
  }

  InputFile& file_;
  NerscHeader keys_;
  GaugeHeader header_;
  LinkLayout layout_;
};

}  // namespace

bool starts_like_nersc(std::string_view first_bytes) {
  // Grid keeps generator states beside its fields under the same kind of header.
  for (const std::string_view generator : {"DATATYPE = SITMO", "DATATYPE = RANLUX48", "DATATYPE = MT19937"}) {
    if (first_bytes.find(generator) != std::string_view::npos) return false;
  }
  return first_bytes.starts_with("BEGIN_HEADER");
}

std::unique_ptr<GaugeReader> open_nersc(InputFile& file, const std::optional<Extents>& /*extents*/) {
  return std::make_unique<NerscReader>(file);
}

std::string encode_nersc(const GaugeFile& content, const GaugeObservables& observables) {
  const GaugeField& field = content.field;
  std::string bytes(field.links.size() * sizeof(Entry), '\0');
  for (std::size_t entry = 0; entry < field.links.size(); ++entry) {
    char* const at = &bytes[entry * sizeof(Entry)];
    store_number(at, field.links[entry].real(), std::endian::big);
    store_number(at + sizeof(double), field.links[entry].imag(), std::endian::big);
  }

  std::string header = "BEGIN_HEADER\nHDR_VERSION = 1.0\nDATATYPE = 4D_SU3_GAUGE_3x3\nSTORAGE_FORMAT = 1.0\n";
  for (int direction = 0; direction < kDimensions; ++direction) {
    header += fmt::format("DIMENSION_{0} = {1}\nBOUNDARY_{0} = PERIODIC\n", direction + 1, field.extents[direction]);
  }
  header += fmt::format("LINK_TRACE = {:.15f}\nPLAQUETTE = {:.15f}\nCHECKSUM = {:08x}\n", observables.link_trace,
                        observables.plaquette, word_sum(bytes, std::endian::big));
  header += fmt::format("SEQUENCE_NUMBER = {}\nCREATOR = fugacity\nFLOATING_POINT = IEEE64BIG\n",
                        content.position.value_or(ChainPosition{}).trajectory);
  bytes.insert(0, header + provenance_lines(content) + "END_HEADER\n");
  return bytes;
}

}  // namespace fugacity
