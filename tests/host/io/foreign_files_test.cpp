// Fields as other programs leave them: compressed, with the quarks' phases, in other orders, and among other files.
#include <fmt/format.h>
#include <zlib.h>

#include <numbers>

#include "host/io/gauge/byte_order.hpp"
#include "host/io/gauge/gauge_file.hpp"
#include "host/io/gauge/lime.hpp"
#include "host/io/gauge/link_layout.hpp"
#include "tests/host/io/io_testing.hpp"

namespace fugacity {
namespace {

class ForeignFiles : public testing::Test {
 protected:
  using Records = std::vector<std::pair<std::string, std::string>>;

  static std::string container(const Records& records) {
    std::string bytes;
    for (const auto& [type, payload] : records) append_lime_record(bytes, type, LimePlace::inside, payload);
    return bytes;
  }
  static std::string scidac(const std::string& description, const std::string& data) {
    return container({{"scidac-private-file-xml", "<dims>4 6 4 4</dims>"},
                      {"scidac-private-record-xml", description},
                      {"scidac-binary-data", data}});
  }
  [[nodiscard]] std::string gzipped(const std::string& bytes) const {
    gzFile stream = gzopen((scratch / ".gz").c_str(), "wb1");
    gzwrite(stream, bytes.data(), bytes.size());
    gzclose(stream);
    return read_bytes(scratch / ".gz");
  }
  GaugeFile read(const std::string& bytes, std::optional<Extents> extents = {}) {
    write_bytes(scratch / ".field", bytes);
    return read_gauge_file(scratch / ".field", extents);
  }
  std::string as(const std::string& format) {
    write_gauge_file(scratch / ".field", rough, {format});
    return read_bytes(scratch / ".field");
  }
  static void expect_links(const GaugeFile& file, const GaugeField& expected) {
    ASSERT_EQ(file.field.extents, expected.extents);
    for (std::size_t i = 0; i < expected.links.size(); ++i)
      ASSERT_LT(std::abs(file.field.links[i] - expected.links[i]), 1e-6);
  }
  /// With U_μ(n) times phases[n_μ].
  static GaugeField twisted(GaugeField field, int mu, const std::vector<std::complex<double>>& phases) {
    for (int i = 0; i < std::ssize(field.links); ++i) {
      if (i / 9 % 4 == mu) field.links[i] *= phases.at(i / 36 / field.extents.stride(mu) % field.extents[mu]);
    }
    return field;
  }
  static GaugeField unit_links() {
    GaugeField field{{4, 6, 4, 4}, std::vector<std::complex<double>>(std::size_t{36} * 384)};
    for (std::size_t i = 0; i < field.links.size(); ++i) field.links[i] = i % 9 % 4 == 0 ? 1 : 0;
    return field;
  }

  ScratchDirectory scratch;
  GaugeFile rough = read_gauge_file(rough_field_file());
  std::string links = LinkLayout{}.encode(rough.field.links);
};

TEST_F(ForeignFiles, AreReadThroughGzip) {
  std::string text;
  for (const auto& z : rough.field.links) text += fmt::format("{}\n{}\n", z.real(), z.imag());
  for (const std::string& bytes : {as("nersc"), as("ildg"), as("openqcd"), text}) {
    const std::string whole = gzipped(bytes);
    expect_links(read(whole, rough.field.extents), rough.field);
    expect_links(read(gzipped(bytes.substr(0, 999)) + gzipped(bytes.substr(999)), rough.field.extents), rough.field);
    EXPECT_THAT(error_of([&] { read(whole.substr(0, whole.size() - 3), rough.field.extents); }),
                HasSubstr("the gzip stream is truncated (read as gzip-compressed"));
    std::string flipped = whole;
    flipped[flipped.size() - 6] ^= 1;
    EXPECT_THAT(error_of([&] { read(flipped, rough.field.extents); }), HasSubstr("the gzip stream is damaged"));
  }
}

TEST_F(ForeignFiles, TellOfTheirChecksumAndOfTheAssumedFormat) {
  EXPECT_TRUE(read(as("nersc")).had_checksum);
  EXPECT_TRUE(read(as("ildg")).had_checksum);
  EXPECT_FALSE(read(as("openqcd")).had_checksum);
  EXPECT_FALSE(read(scidac("", links)).had_checksum);
  for (const auto& [format, name] : {std::pair{"nersc", "NERSC"}, {"ildg", "ILDG"}, {"openqcd", "openQCD"}}) {
    const std::string start = as(format).substr(0, 5000);
    EXPECT_THAT(error_of([&] { read(start); }), HasSubstr(fmt::format("(read as {}", name)));
  }
}

TEST_F(ForeignFiles, LoseTheQuarksBoundaryPhases) {
  const std::complex<double> spread = std::polar(1.0, std::numbers::pi / 4);
  const std::complex<double> small = std::polar(1.0, 0.1);
  for (const auto& [mu, phases] :
       std::vector<std::pair<int, std::vector<std::complex<double>>>>{{kTime, {1, 1, 1, -1}},
                                                                      {kTime, {-1, 1, 1, 1}},
                                                                      {kTime, {spread, spread, spread, spread}},
                                                                      {kTime, {small, small, small, -small}},
                                                                      {1, {1, 1, 1, 1, 1, small}}}) {
    for (const std::size_t bytes : {4, 8}) {
      const GaugeFile file = read(scidac("", LinkLayout{3, bytes}.encode(twisted(rough.field, mu, phases).links)));
      expect_links(file, rough.field);
      EXPECT_THAT(file.removed_phases, HasSubstr(mu == kTime ? "direction t" : "direction y"));
    }
  }
  EXPECT_EQ(rough.removed_phases, "");
  const GaugeField ambiguous = twisted(unit_links(), kTime, {1, 1, 1, {0, 1}});
  EXPECT_THAT(error_of([&] { read(scidac("", LinkLayout{}.encode(ambiguous.links))); }), HasSubstr("cube root"));
}

TEST_F(ForeignFiles, LoseASignThatTwoRowsHide) {
  const auto engine = make_engine(find_cpus(1).front(), rough.field.extents);
  engine->randomize({});
  const GaugeField random = engine->store();
  // A pure gauge, U_μ(n) = g(n) g(n + μ)†.
  GaugeField smooth = unit_links();
  for (int i = 0; i < std::ssize(smooth.links); ++i) {
    const int site = i / 36;
    const int stride = smooth.extents.stride(i / 9 % 4);
    const int length = smooth.extents[i / 9 % 4];
    const int next = site + stride * (site / stride % length == length - 1 ? 1 - length : 1);
    smooth.links[i] = 0;
    for (int k = 0; k < 3; ++k)
      smooth.links[i] +=
          random.links[36 * site + i % 9 / 3 * 3 + k] * std::conj(random.links[36 * next + i % 3 * 3 + k]);
  }
  for (const double sign : {1, -1}) {
    const GaugeField stored = twisted(smooth, kTime, {1, 1, 1, sign});
    std::string rows;
    for (std::size_t at = 0; at < stored.links.size(); at += 9) rows += LinkLayout{}.encode({&stored.links[at], 6});
    expect_links(read(scidac("", rows)), smooth);
  }
}

TEST_F(ForeignFiles, MayHaveTheLayoutOfDdalphaamg) {
  const auto engine = make_engine(find_cpus(1).front(), Extents(4, 6, 8, 10));
  engine->randomize({});
  const GaugeField field = engine->store();
  std::string bytes(24, '\0');
  for (std::size_t i = 0; i < 4; ++i)
    store_number(&bytes[4 * i], field.extents[3 - static_cast<int>(i)], std::endian::little);
  store_number(&bytes[16], 3 * engine->observables().plaquette, std::endian::little);
  for (std::size_t link = 0; link < field.links.size() / 9; ++link)
    bytes += LinkLayout{3, 8, std::endian::little}.encode({&field.links[9 * (link ^ 3)], 9});
  const GaugeFile file = read(bytes, field.extents);
  EXPECT_EQ(file.format, "ddalphaamg");
  expect_links(file, field);
}

TEST_F(ForeignFiles, StateExtentsAndNumbersInTheirWritersRecords) {
  const std::pair<std::string, std::string> data{"ildg-binary-data", links};
  const GaugeFile grid =
      read(container({{"grid-format",
                       "<dimension>\n <elem>4</elem> <elem>6</elem>\n<elem>4</elem><elem>4</elem></dimension>"
                       "<boundary><elem>PERIODIC</elem></boundary><sequence_number>70</sequence_number>"},
                      data}));
  expect_links(grid, rough.field);
  EXPECT_EQ(grid.claims.trajectory, 70);
  const GaugeFile tm =
      read(container({{"xlf-info", " trajectory nr = 230\n beta = 3.900000, kappa = 0.160856, mu = 0"}, data}),
           rough.field.extents);
  EXPECT_EQ(tm.claims.trajectory, 230);
  EXPECT_EQ(tm.claims.couplings, "beta 3.9, kappa 0.160856");
}

TEST_F(ForeignFiles, LieAmongSidecarsThatAreCountedHoweverTheyAreNamed) {
  const std::string propagator = scidac("<datatype>USQCD_D3_DiracFermion</datatype>", links);
  const Records sidecars{
      {"conf.1.info", "text"},
      {"conf.1.xml.gz", gzipped("<a/>")},
      {"conf.3.lime.part", as("ildg").substr(0, 3000)},
      {"conf.1.bak", as("ildg")},
      {"ckpoint_rng.1", "BEGIN_HEADER\nDATATYPE = LATTICE_RNG_5D_4D\nEND_HEADER\n"},
      {"rotation.1.lime",
       scidac("<typesize>144</typesize><datacount>1</datacount>", links.substr(0, links.size() / 4))},
      {"prop.1.lime", propagator},
      {"prop.2.lime", propagator.substr(0, 3000)},
      {"source.1.inverted", container({{"propagator-type", "DiracFermion_Sink"}, {"scidac-binary-data", links}})},
      {"logs/conf.1", "text"}};
  std::vector<fs::path> globbed{scratch / "conf.1", scratch / "conf.2.gz"};
  write_bytes(globbed[0], as("ildg"));
  write_bytes(globbed[1], gzipped(as("ildg")));
  for (const auto& [name, content] : sidecars) write_bytes(globbed.emplace_back(scratch / name), content);
  for (const std::vector<fs::path>& arguments : {globbed, {scratch.path()}}) {
    const GaugeSearchResult found = search_gauge_files(arguments);
    EXPECT_THAT(found.fields, ElementsAre(globbed[0], globbed[1]));
    EXPECT_EQ(found.passed_over.size(), sidecars.size());
  }
  for (const std::string& content : {propagator, std::string("text"), std::string("\1\2\3")}) {
    write_bytes(scratch / "conf.3", content);
    EXPECT_THAT(error_of([&] { find_gauge_files(std::array{scratch.path()}); }),
                HasSubstr("conf.3: by its neighbours"));
  }
}

TEST(SharedCaseFiles, HaveTheirKnownPolyakovLoops) {
  const fs::path directory = FUGACITY_SHARED_DIR "/cases/files";
  if (!fs::exists(directory)) GTEST_SKIP() << directory << " is absent";
  for (const auto& [name, loop] : {std::pair{"quda_8x8x8x4.lime", std::complex(0.0242601820, -0.0022118874)},
                                   {"ddalphaamg_4x4x4x4.conf", {0.2402395930, -0.0342583315}}}) {
    EXPECT_LT(std::abs(read_gauge_file(directory / name).observables.polyakov - loop), 1e-10) << name;
  }
}

}  // namespace
}  // namespace fugacity
