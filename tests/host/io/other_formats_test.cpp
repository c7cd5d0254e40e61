// Formats other than NERSC. Files with quirks are put together here, from the descriptions of the formats.
#include <fmt/format.h>

#include "host/io/gauge/byte_order.hpp"
#include "host/io/gauge/gauge_file.hpp"
#include "host/io/gauge/lime.hpp"
#include "host/io/gauge/link_layout.hpp"
#include "tests/host/io/io_testing.hpp"
#include "tests/support/property.hpp"

namespace fugacity {
namespace {

class OtherFormats : public testing::Test {
 protected:
  /// The largest difference from the original links.
  [[nodiscard]] double error_after(const std::string& bytes, std::optional<Extents> extents = {}) const {
    write_bytes(file, bytes);
    const GaugeField back = read_gauge_file(file, extents).field;
    double largest = 0;
    for (std::size_t i = 0; i < field.links.size(); ++i)
      largest = std::max(largest, std::abs(back.links.at(i) - field.links[i]));
    return largest;
  }
  [[nodiscard]] std::string refusal(const std::string& bytes, std::optional<Extents> extents = {}) const {
    return error_of([&] { return error_after(bytes, extents); });
  }
  [[nodiscard]] std::string encoded(const GaugeEncoding& encoding) const {
    write_gauge_file(file, {.field = field}, encoding);
    return read_bytes(file);
  }
  [[nodiscard]] std::string as_milc(std::endian order) const {
    const std::string links = LinkLayout{3, 4, order}.encode(field.links);
    std::array<std::uint32_t, 24> words{20103, 4, 6, 4, 4};
    for (std::size_t i = 0; i < links.size() / 4; ++i) {
      words[22] ^= std::rotl(load_number<std::uint32_t>(&links[4 * i], order), static_cast<int>(i % 29));
      words[23] ^= std::rotl(load_number<std::uint32_t>(&links[4 * i], order), static_cast<int>(i % 31));
    }
    std::string head(96, '\0');
    for (std::size_t i = 0; i < words.size(); ++i) store_number(&head[4 * i], words[i], order);
    return head + links;
  }
  [[nodiscard]] std::string as_text(int decimals, std::string_view line_end) const {
    std::string text;
    for (const auto& z : field.links)
      text += fmt::format("{1:.{0}f}{3}{2:+.{0}f}{3}", decimals, z.real(), z.imag(), line_end);
    return text;
  }
  [[nodiscard]] std::vector<std::complex<double>> rows_of(std::size_t rows) const {
    std::vector<std::complex<double>> entries;
    for (std::size_t i = 0; i < field.links.size(); ++i) {
      if (i % 9 < 3 * rows) entries.push_back(field.links[i]);
    }
    return entries;
  }
  static std::string lime(const std::vector<std::pair<std::string, std::string>>& records) {
    std::string bytes;
    for (const auto& [type, payload] : records) append_lime_record(bytes, type, LimePlace::alone, payload);
    return bytes;
  }

  ScratchDirectory scratch;
  fs::path file = scratch / "field";
  GaugeField field = read_gauge_file(rough_field_file()).field;
};

TEST_F(OtherFormats, RoundTripsKeepTheStoredPrecision) {
  for (const GaugeEncoding& encoding :
       std::vector<GaugeEncoding>{{"nersc", 32}, {"ildg", 32}, {"ildg", 64}, {"openqcd", 64}}) {
    EXPECT_LT(error_after(encoded(encoding)), encoding.bits == 32 ? 2e-7 : 1e-15) << encoding.format;
    EXPECT_EQ(read_gauge_header(file).format, encoding.format);
  }
  for (const std::endian order : {std::endian::big, std::endian::little}) EXPECT_LT(error_after(as_milc(order)), 2e-7);
  EXPECT_LT(error_after(as_text(16, "\n"), field.extents), 1e-15);
  EXPECT_LT(error_after(as_text(5, " \r\n"), field.extents), 5e-5);
}

TEST_F(OtherFormats, LimeMetadataMayBeSloppy) {
  const std::string sizes =
      std::string("\n<i:ildgFormat><i:precision>64</i:precision><i:LX a='b'> 4 </i:LX><ly>6<lz>4</lz><lt>4") + '\0';
  for (const LinkLayout& layout : {LinkLayout{2, 8}, LinkLayout{2, 4}, LinkLayout{3, 4, std::endian::little}}) {
    const std::string bytes = lime({{"unknown", "abc"},
                                    {"ildg-binary-data", layout.encode(rows_of(layout.rows))},
                                    {"ILDG-Format", sizes},
                                    {"xlf-info", "plaquette = 0.000000"},
                                    {"scidac-checksum", "<suma>0</suma><sumb>0</sumb>"}});
    EXPECT_LT(error_after(bytes + "\n"), 3e-7);
  }
}

TEST_F(OtherFormats, RefusalsNameTheCause) {
  const std::string links = LinkLayout{}.encode(field.links);
  const std::pair<std::string, std::string> data{"scidac-binary-data", links};
  const std::pair<std::string, std::string> dims{"scidac-private-file-xml", "<dims>4 6 4 4</dims>"};
  const auto with = [](std::string bytes, std::size_t at, const std::string& part) {
    return bytes.replace(at, part.size(), part);
  };
  const std::string openqcd = encoded({"openqcd"});
  const std::string milc = as_milc(std::endian::little);
  for (const auto& [bytes, cause] : std::vector<std::pair<std::string, std::string>>{
           {lime({data}), "`lattice`"},
           {as_text(8, "\n"), "`lattice`"},
           {lime({dims, data, data}), "2 records of links"},
           {lime({dims, {"scidac-private-record-xml", "<datatype>USQCD_D3_DiracFermion</datatype>"}, data}),
            "0 records of links"},
           {lime({{dims.first, "<dims>400 600 40 40</dims>"}, data}), "the data record has"},
           {lime({dims, data, {"xlf-info", "plaquette = 0.6144"}}), "have plaquette"},
           {with(lime({data}), 8, "\x7f"), "truncated"},
           {with(milc, 5, "\x01"), "truncated"},
           {with(milc, 84, "\x01"), "order of the nodes"},
           {with(openqcd, 3, "\x7f"), "too big"},
           {with(openqcd, 24 + 144, std::string(144, '\0')), "open boundaries"},
           {with(openqcd, 20, "abc"), "have plaquette"},
           {with(openqcd, 24 + 144 * 100 + 2, "ab"), "damaged"}}) {
    EXPECT_THAT(refusal(bytes), HasSubstr(cause));
  }
  EXPECT_THAT(refusal(as_text(8, "\n"), Extents(4, 4, 4, 4)), HasSubstr("has more"));
  EXPECT_THAT(refusal(as_text(8, "\n"), Extents(40, 40, 40, 40)), HasSubstr("has fewer"));
}

TEST_F(OtherFormats, NoTruncationOrFlippedBitGivesOtherLinks) {
  for (const auto& [original, tolerance] :
       {std::pair{encoded({"ildg"}), 1e-15}, {as_milc(std::endian::big), 2e-7}, {encoded({"openqcd"}), 2e-10}}) {
    EXPECT_TRUE(holds([&, &original = original, tolerance = tolerance] {
      const std::size_t at = *rc::gen::resize(
          100, rc::gen::inRange<std::size_t>(0, *rc::gen::element<std::size_t>(1500, original.size())));
      std::string flipped = original;
      flipped[at] = static_cast<char>(flipped[at] ^ 1 << *rc::gen::inRange(0, 8));
      for (const std::string& bytes : {flipped, original.substr(0, at)})
        error_of([&] { RC_ASSERT(error_after(bytes) < tolerance); });
    }));
  }
}

TEST_F(OtherFormats, ADirectoryMixesThemInNaturalOrderAndSkipsOtherNumbers) {
  write_bytes(scratch / "d/conf.10", as_milc(std::endian::big));
  write_bytes(scratch / "d/conf.9", encoded({"openqcd"}));
  write_bytes(scratch / "d/conf.100", as_text(8, "\n"));
  write_bytes(scratch / "d/plaquettes", "0.5\n0.5\n0.5\n0.5\n0.5\n0.5\n0.5\n0.5\n0.5\n0.5\n0.5\n0.5\n0.5\n");
  EXPECT_THAT(find_gauge_files(std::array{scratch / "d"}),
              ElementsAre(scratch / "d/conf.9", scratch / "d/conf.10", scratch / "d/conf.100"));
}

}  // namespace
}  // namespace fugacity
