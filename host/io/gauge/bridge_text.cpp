#include "host/io/gauge/bridge_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/io/text/number_text.hpp"

namespace fugacity {
namespace {

constexpr std::string_view kWhiteSpace = " \t\r\n";
constexpr std::size_t kLongestNumber = 100;

/// Takes the next word off `text`. A word that touches the end may be cut, so it stays and nothing is returned.
std::string_view take_word(std::string_view& text) {
  text.remove_prefix(std::min(text.find_first_not_of(kWhiteSpace), text.size()));
  const std::size_t end = text.find_first_of(kWhiteSpace);
  const std::string_view word = text.substr(0, end == std::string_view::npos ? 0 : end);
  text.remove_prefix(word.size());
  return word;
}

class BridgeTextReader final : public GaugeReader {
 public:
  BridgeTextReader(InputFile& file, const Extents& extents)
      : file_(file), extents_(extents), needed_(std::uint64_t{2} * GaugeField::kEntriesPerSite * extents.volume()) {
    if (file.size() < 2 * needed_ - 1) refuse_count("fewer");
  }

  [[nodiscard]] GaugeHeader header() const override { return {.format = "bridge-text", .extents = extents_}; }

  StoredField read_field() override {
    StoredField stored{{extents_, std::vector<std::complex<double>>(needed_ / 2)}};
    std::vector<double> units;
    std::uint64_t count = 0;
    for_each_word([&](std::string_view word) {
      if (count == needed_) refuse_count("more");
      const auto number = parse_number<double>(word);
      if (!number) throw InputError(fmt::format("entry {} is not a number; the file is damaged", count + 1));
      stored.field.links[count / 2] += count % 2 == 0 ? std::complex(*number, 0.0) : std::complex(0.0, *number);
      if (count++ < kSampledNumbers) units.push_back(unit_of_last_digit(word));
    });
    if (count < needed_) refuse_count(std::to_string(count));
    // The median passes over short forms such as 0 and 1.
    std::ranges::sort(units);
    stored.rounding = units[units.size() / 2];
    stored.is_unguarded = true;
    return stored;
  }

 private:
  static constexpr std::size_t kSampledNumbers = 1000;

  template <class Use>
  void for_each_word(const Use& use) {
    constexpr std::uint64_t kPiece = 1 << 16;
    std::string pending;
    for (std::uint64_t offset = 0; offset < file_.size(); offset += kPiece) {
      std::string piece(std::min(kPiece, file_.size() - offset), '\0');
      file_.read(offset, piece);
      piece.insert(0, pending).append(offset + kPiece >= file_.size() ? "\n" : "");
      std::string_view rest = piece;
      for (std::string_view word = take_word(rest); !word.empty(); word = take_word(rest)) use(word);
      if (rest.size() > kLongestNumber)
        throw InputError("the text holds something that is not a number; the file is damaged");
      pending = rest;
    }
  }

  [[noreturn]] void refuse_count(std::string_view found) const {
    throw InputError(fmt::format("lattice {} needs {} numbers, but the file has {}; it is truncated, or {} is wrong",
                                 extents_.to_string(), needed_, found, setting_name("lattice")));
  }

  InputFile& file_;
  Extents extents_;
  std::uint64_t needed_;
};

}  // namespace

// Other columns of numbers do not begin with two rows of length 1.
bool starts_like_bridge_text(std::string_view first_bytes) {
  for (int row = 0; row < 2; ++row) {
    double norm = 0;
    for (int i = 0; i < 6; ++i) norm += std::pow(parse_number<double>(take_word(first_bytes)).value_or(2), 2);
    if (!(std::abs(norm - 1) < 2e-3)) return false;
  }
  return true;
}

std::unique_ptr<GaugeReader> open_bridge_text(InputFile& file, const std::optional<Extents>& extents) {
  return std::make_unique<BridgeTextReader>(file, given_extents(extents, "Bridge++ text"));
}

}  // namespace fugacity
