#include "host/io/gauge/milc.hpp"

#include "host/io/gauge/byte_order.hpp"
#include "host/io/gauge/link_layout.hpp"

namespace fugacity {
namespace {

constexpr std::int32_t kMilcMagic = 20103;

/// The byte order in which the file begins with the magic number of this or an older version.
std::optional<std::endian> milc_order(std::string_view first_bytes) {
  if (first_bytes.size() < sizeof kMilcMagic) return std::nullopt;
  for (const std::endian order : {std::endian::big, std::endian::little}) {
    const auto magic = load_number<std::int32_t>(first_bytes.data(), order);
    if (magic == kMilcMagic || magic == 59354 || magic == 53546) return order;
  }
  return std::nullopt;
}

class MilcReader final : public GaugeReader {
 public:
  explicit MilcReader(InputFile& file)
      : file_(file),
        head_(file.first_bytes(kHeaderBytes)),
        layout_{3, sizeof(float), milc_order(head_).value_or(std::endian::big)} {
    if (head_.size() < kHeaderBytes) throw InputError("the file is truncated within its MILC header");
    if (word(0) != kMilcMagic) throw InputError("this is a MILC format older than version 5; save it again with MILC");
    if (word(kSiteOrder) != 0) {
      throw InputError(
          "this MILC file is damaged, or a checkpoint with its sites in the order of the nodes; write it with "
          "save_serial");
    }
    layout_.check_size(extents(), file.size() - kHeaderBytes);
  }

  [[nodiscard]] GaugeHeader header() const override { return {.format = "milc", .extents = extents()}; }

  StoredField read_field() override {
    RotatingSums sums;
    StoredField stored{layout_.read(file_, kHeaderBytes, extents(), [&](std::string_view bytes) {
      for (std::size_t at = 0; at < bytes.size(); at += 4)
        sums.add(load_number<std::uint32_t>(&bytes[at], layout_.order));
    })};
    stored.is_unguarded = !sums.verify(static_cast<std::uint32_t>(word(kSiteOrder + 1)),
                                       static_cast<std::uint32_t>(word(kSiteOrder + 2)));
    stored.had_checksum = !stored.is_unguarded;
    return stored;
  }

 private:
  static constexpr std::size_t kHeaderBytes = 96;
  static constexpr std::size_t kSiteOrder = 21;  ///< The word after the time stamp. The two checksums follow.

  [[nodiscard]] std::int32_t word(std::size_t index) const {
    return load_number<std::int32_t>(&head_[4 * index], layout_.order);
  }
  [[nodiscard]] Extents extents() const { return {word(1), word(2), word(3), word(4)}; }

  InputFile& file_;
  std::string head_;
  LinkLayout layout_;
};

}  // namespace

bool starts_like_milc(std::string_view first_bytes) { return milc_order(first_bytes).has_value(); }

std::unique_ptr<GaugeReader> open_milc(InputFile& file, const std::optional<Extents>& /*extents*/) {
  return std::make_unique<MilcReader>(file);
}

}  // namespace fugacity
