#include <fmt/format.h>

#include <bit>
#include <cmath>
#include <nlohmann/json.hpp>

#include "host/io/gauge/gauge_file.hpp"
#include "tests/host/io/io_testing.hpp"
#include "tests/support/property.hpp"

namespace fugacity {
namespace {

/// A NERSC writer that shares no code with the product, and states only extents, layout and checksum.
std::string plain_nersc(const GaugeField& field, int rows = 3, int bits = 64, bool big = true, bool bare = false) {
  std::string data;
  std::uint64_t sum = 0;
  for (int entry = 0; entry < std::ssize(field.links); ++entry) {
    if (entry % 9 >= 3 * rows) continue;
    for (const double part : {field.links[entry].real(), field.links[entry].imag()}) {
      const std::uint64_t word =
          bits == 64 ? std::bit_cast<std::uint64_t>(part) : std::bit_cast<std::uint32_t>(static_cast<float>(part));
      sum += word + (word >> 32);
      for (int shift = 0; shift < bits; shift += 8) data += static_cast<char>(word >> (big ? bits - 8 - shift : shift));
    }
  }
  const char* const order = big ? "BIG" : "LITTLE";
  return fmt::format(
      "BEGIN_HEADER\nDATATYPE = 4D_SU3_GAUGE{}\nDIMENSION_1 = {}\nDIMENSION_2 = {}\nDIMENSION_3 = {}\nDIMENSION_4 = "
      "{}\n"
      "CHECKSUM = {:x}\nFLOATING_POINT = IEEE{}{}\nEND_HEADER\n{}",
      rows == 3 ? "_3x3" : "", field.extents[0], field.extents[1], field.extents[2], field.extents[3], sum & 0xffffffff,
      bits, bare ? "" : order, data);
}

/// Replaces the first header line that starts with `key`.
std::string with_line(std::string bytes, const std::string& key, const std::string& line) {
  const std::size_t start = bytes.find('\n' + key) + 1;
  EXPECT_GT(start, 0U) << key;
  return bytes.replace(start, bytes.find('\n', start) - start, line);
}

double largest_difference(const GaugeField& left, const GaugeField& right) {
  double largest = 0;
  for (std::size_t entry = 0; entry < left.links.size(); ++entry) {
    largest = std::max(largest, std::abs(left.links[entry] - right.links.at(entry)));
  }
  return largest;
}

void expect_reference_values(const GaugeFile& file, const nlohmann::json& dims, const nlohmann::json& plaquette,
                             const nlohmann::json& polyakov, double tolerance) {
  EXPECT_EQ(file.field.extents, Extents(dims[0], dims[1], dims[2], dims[3]));
  EXPECT_NEAR(file.observables.plaquette, plaquette, tolerance);
  EXPECT_NEAR(file.observables.polyakov.real(), polyakov[0], tolerance);
  EXPECT_NEAR(file.observables.polyakov.imag(), polyakov[1], tolerance);
}

class GaugeFiles : public testing::Test {
 protected:
  GaugeFile read(const std::string& bytes) {
    write_bytes(path, bytes);
    return read_gauge_file(path);
  }
  std::string refusal(const std::string& bytes) {
    return error_of([&] { read(bytes); });
  }
  std::string refusal_of_line(const std::string& key, const std::string& value) {
    return refusal(with_line(original, key, key + " = " + value));
  }
  std::string written(const GaugeFile& content) {
    write_gauge_file(path, content);
    return read_bytes(path);
  }

  ScratchDirectory scratch;
  fs::path path = scratch / "field";
  std::string original = read_bytes(rough_field_file());
  GaugeFile rough = read(original);
};

TEST(ReferenceFields, HaveTheirStatedObservables) {
  const auto references = nlohmann::json::parse(read_bytes(FUGACITY_DATA_DIR "/reference/exact.json"));
  int fields = 0;
  for (const auto& reference : references) {
    const std::string name = reference["file"];
    if (!name.starts_with("reference/rough_")) continue;
    ++fields;
    const GaugeFile file = read_gauge_file(fs::path(FUGACITY_DATA_DIR) / name);
    expect_reference_values(file, reference["dims"], reference["plaquette"], reference["polyakov"], 1e-13);
    EXPECT_NEAR(file.observables.rectangle, reference["rectangle"], 1e-13);
  }
  EXPECT_GE(fields, 3);
}

TEST(SharedGaugeFiles, MatchTheManifest) {
  const fs::path directory = FUGACITY_SHARED_DIR "/gauge-files";
  if (!fs::exists(directory)) GTEST_SKIP() << directory << " is absent";
  const auto manifest = nlohmann::json::parse(read_bytes(directory / "manifest.json"));
  EXPECT_EQ(manifest["files"].size(), 14);
  for (const auto& entry : manifest["files"]) {
    const fs::path path = directory / entry["file"].get<std::string>();
    SCOPED_TRACE(path);
    // The manifest's values are those before reunitarisation.
    const double tolerance =
        entry["precision"] == 32 ? 1e-7 : std::max(1e-13, entry["recomputed"]["unitarity_defect"].get<double>());
    const auto& expected = entry["recomputed"];
    const bool is_bare = path.extension() == ".txt" || path.filename().string().starts_with("lime_bare");
    const auto& size = entry["dims"];
    const GaugeFile file =
        read_gauge_file(path, is_bare ? std::optional(Extents(size[0], size[1], size[2], size[3])) : std::nullopt);
    EXPECT_EQ(entry["format"], file.format);
    expect_reference_values(file, size, expected["plaquette"], expected["polyakov_loop"], tolerance);
    EXPECT_NEAR(file.observables.link_trace, expected["link_trace"], tolerance);
    EXPECT_FALSE(file.beta) << "another program's BETA belongs to another action";
  }
}

TEST_F(GaugeFiles, EveryVariantGivesTheSameUnitaryField) {
  const auto engine = make_engine(find_cpus(1).front(), rough.field.extents);
  for (int variant = 0; variant < 16; ++variant) {
    SCOPED_TRACE(variant);
    const int bits = (variant & 1) != 0 ? 32 : 64;
    const GaugeFile file =
        read(plain_nersc(rough.field, 2 + (variant >> 1 & 1), bits, (variant & 4) != 0, variant >= 8));
    EXPECT_LT(largest_difference(file.field, rough.field), bits == 32 ? 1e-6 : 1e-14);
    EXPECT_EQ(file.checksum == field_checksum(rough.field), bits == 64);
    engine->load(file.field);
    EXPECT_EQ(engine->count_links_outside_su3(1e-14), 0);
  }
}

TEST_F(GaugeFiles, WritesTheLinksBitForBitAndTheSameBytesEachTime) {
  const std::string bytes = written({.field = rough.field});
  const std::string expected = plain_nersc(rough.field);
  EXPECT_TRUE(bytes.ends_with(expected.substr(expected.find("END_HEADER"))));
  EXPECT_TRUE(bytes == written(rough));
  EXPECT_EQ(read(bytes).checksum, field_checksum(rough.field));
}

TEST_F(GaugeFiles, PositionAndCouplingsSurviveExactly) {
  EXPECT_TRUE(holds([&](std::uint64_t chain_id, std::int64_t trajectory, double coupling, unsigned present) {
    GaugeFile content{.field = rough.field};
    if ((present & 1) != 0) content.position = ChainPosition{chain_id, trajectory};
    if ((present & 2) != 0) content.beta = coupling;
    if ((present & 4) != 0) content.kappa = coupling / 7;
    if ((present & 8) != 0) content.csw = coupling * 1e-30;
    if ((present & 16) != 0) content.c1 = -coupling;
    write_gauge_file(path, content);
    const auto agrees = [&](const auto& back) {
      return back.position == content.position && back.beta == content.beta && back.kappa == content.kappa &&
             back.csw == content.csw && back.c1 == content.c1;
    };
    RC_ASSERT(agrees(read_gauge_header(path)) && agrees(read_gauge_file(path)));
  }));
}

TEST_F(GaugeFiles, AcceptsSloppyHeaders) {
  std::string bytes = with_line(original, "DIMENSION_2", "  dimension_2=6 \r\nNOTE = a=b\nNOTE = c\n\nno equals sign");
  bytes = with_line(bytes, "PLAQUETTE", fmt::format("PLAQUETTE = {:+.2e}", rough.observables.plaquette));
  bytes = with_line(bytes, "LINK_TRACE", "LINK_TRACE =");
  EXPECT_EQ(read(with_line(bytes, "CHECKSUM", "")).checksum, rough.checksum);

  const std::string milc_default = with_line(plain_nersc(rough.field, 2, 32), "FLOATING_POINT", "");
  EXPECT_NEAR(read(milc_default).observables.plaquette, rough.observables.plaquette, 1e-7);
}

TEST_F(GaugeFiles, AcceptsSinglePrecisionValuesStoredAsDoubles) {
  GaugeField rounded = rough.field;
  for (auto& entry : rounded.links) entry *= 1 + 5e-8;
  const std::string line = fmt::format("PLAQUETTE = {:.15f}\nEND_HEADER", rough.observables.plaquette);
  EXPECT_LT(largest_difference(read(with_line(plain_nersc(rounded), "END_HEADER", line)).field, rough.field), 1e-14);
}

TEST_F(GaugeFiles, HoldsStatedObservablesToTheirDigits) {
  const double plaquette = rough.observables.plaquette;
  EXPECT_THAT(refusal_of_line("PLAQUETTE", fmt::format("{:.12f}", plaquette + 1e-9)), HasSubstr("have plaquette"));
  EXPECT_THAT(refusal_of_line("PLAQUETTE", fmt::format("{:.3e}", plaquette + 2e-4)), HasSubstr("have plaquette"));
  EXPECT_THAT(refusal_of_line("LINK_TRACE", "0.900"), HasSubstr("have link trace"));
  const std::string swapped = with_line(original, "DIMENSION_1", "DIMENSION_1 = 6");
  EXPECT_THAT(refusal(with_line(swapped, "DIMENSION_2", "DIMENSION_2 = 4")), HasSubstr("have plaquette"));
}

TEST_F(GaugeFiles, RefusesBadHeadersBeforeReadingLinks) {
  const std::vector<std::array<std::string, 3>> cases{
      {"DIMENSION_1", "5", "must be even"},
      {"DIMENSION_1", "-4", "at least 4"},
      {"DIMENSION_1", "20000000", "truncated"},
      {"DIMENSION_1", "2000000000", "too big"},
      {"DIMENSION_1", "4294967300", "no possible extent"},
      {"DIMENSION_1", "4.5", "not a 64-bit integer"},
      {"DIMENSION_1", "", "has no DIMENSION_1"},
      {"DIMENSION_1", "4\nDIMENSION_1 = 8", "contradicted"},
      {"DIMENSION_2", "4", "too long"},
      {"DATATYPE", "4D_SU2_GAUGE", "DATATYPE = 4D_SU2_GAUGE is neither"},
      {"FLOATING_POINT", "VAX", "FLOATING_POINT = VAX is not"},
      {"BOUNDARY_4", "OPEN", "is not PERIODIC"}};
  for (const auto& [key, value, cause] : cases) {
    const std::string message = refusal_of_line(key, value);
    EXPECT_THAT(message, testing::AllOf(testing::StartsWith(path.string()), HasSubstr(cause)));
    EXPECT_EQ(error_of([&] { read_gauge_header(path); }), message);
  }
  EXPECT_THAT(refusal_of_line("PLAQUETTE", "nan"), HasSubstr("not a finite number"));
  EXPECT_THAT(refusal_of_line("CHECKSUM", "none"), HasSubstr("not a hexadecimal number"));
}

TEST_F(GaugeFiles, RefusesWhatIsNoGaugeFile) {
  EXPECT_THAT(refusal(""), HasSubstr("empty"));
  EXPECT_THAT(refusal("0.5\n0.25\n"), HasSubstr("or Bridge++ gauge file"));
  EXPECT_THAT(refusal("\x45\x67\x89\xab"), HasSubstr("truncated"));
  EXPECT_THAT(refusal(std::string("\0\0\x4e\x87", 4)), HasSubstr("truncated"));
  EXPECT_THAT(error_of([&] { read_gauge_file(scratch / "missing"); }), HasSubstr("missing: No such file"));
  EXPECT_THAT(error_of([&] { read_gauge_file(scratch.path()); }), HasSubstr("Is a directory"));
}

TEST_F(GaugeFiles, ComparesTheExtentsWithTheRequest) {
  EXPECT_EQ(read_gauge_header(path, Extents(4, 6, 4, 4)).extents, rough.field.extents);
  EXPECT_THAT(error_of([&] { read_gauge_file(path, Extents(6, 4, 4, 4)); }), HasSubstr("4x6x4x4, not on 6x4x4x4"));
}

TEST_F(GaugeFiles, RefusesEveryTruncationAndEveryFlippedBitOfTheLinks) {
  const std::size_t header_size = original.find("END_HEADER\n") + 11;
  for (std::size_t size = std::string("BEGIN_HEADER").size(); size <= header_size; ++size) {
    ASSERT_THAT(refusal(original.substr(0, size)), HasSubstr("truncated")) << size;
  }
  EXPECT_TRUE(holds([&] {
    const std::size_t at = *rc::gen::resize(100, rc::gen::inRange(header_size, original.size()));
    RC_ASSERT(refusal(original.substr(0, at)).find("truncated") != std::string::npos);
    std::string bytes = original;
    bytes[at] = static_cast<char>(bytes[at] ^ 1 << *rc::gen::inRange(0, 8));
    RC_ASSERT(refusal(bytes).find("checksum") != std::string::npos);
  }));
}

TEST_F(GaugeFiles, NoFlippedByteOfTheHeaderChangesTheResult) {
  const std::string bytes =
      written({.field = rough.field, .position = {{7, 120}}, .beta = 2.4, .kappa = 0.13, .csw = 1.5, .c1 = -0.331});
  const auto summary = [](const GaugeFile& file) {
    return std::tuple(file.field.extents, file.checksum, file.position, file.beta, file.kappa, file.csw, file.c1);
  };
  const auto expected = summary(read(bytes));
  for (std::size_t at = 0; at < bytes.find("END_HEADER\n") + 11; ++at) {
    std::string damaged = bytes;
    damaged[at] ^= 1;
    error_of([&] { EXPECT_TRUE(summary(read(damaged)) == expected) << at; });
  }
}

TEST_F(GaugeFiles, NeitherReadsNorWritesLinksOutsideSu3) {
  const auto expect_refusal = [&](int first, int count, double factor, const std::string& cause) {
    GaugeField field = rough.field;
    for (int entry = first; entry < first + count; ++entry) field.links[entry] *= factor;
    EXPECT_THAT(refusal(plain_nersc(field)), HasSubstr(cause));
    EXPECT_THAT(error_of<ComputationError>([&] { write_gauge_file(scratch / "new", {.field = field}); }),
                HasSubstr(cause));
    EXPECT_FALSE(fs::exists(scratch / "new"));
  };
  expect_refusal(100, 1, NAN, "not finite");
  expect_refusal(90, 9, 1.0001, "1 of 1536 links are not in SU(3)");
  expect_refusal(90, 18, -1, "2 of 1536 links");
  expect_refusal(90, 9, 0, "1 of 1536 links");
  expect_refusal(96, 3, 1e300, "1 of 1536 links");
}

}  // namespace
}  // namespace fugacity
