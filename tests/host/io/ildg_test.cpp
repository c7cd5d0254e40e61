// The ILDG files that we write, and what version 1.2 adds to those that we read.
#include "host/io/gauge/ildg.hpp"

#include "host/io/gauge/lime.hpp"
#include "host/io/gauge/link_layout.hpp"
#include "tests/host/io/io_testing.hpp"

namespace fugacity {
namespace {

class IldgFiles : public testing::Test {
 protected:
  struct Record {
    std::string type;
    int flags;
    std::string payload;
  };
  /// Writes `content`, and takes the file apart without the reader.
  [[nodiscard]] std::vector<Record> written(const GaugeEncoding& encoding) const {
    write_gauge_file(file, content, encoding);
    const std::string bytes = read_bytes(file);
    std::vector<Record> records;
    for (std::size_t at = 0; at < bytes.size(); at += 144 + (records.back().payload.size() + 7) / 8 * 8) {
      std::size_t size = 0;
      for (std::size_t i = 8; i < 16; ++i) size = 256 * size + static_cast<unsigned char>(bytes[at + i]);
      records.push_back({&bytes[at + 16], static_cast<unsigned char>(bytes[at + 6]), bytes.substr(at + 144, size)});
    }
    return records;
  }

  ScratchDirectory scratch;
  fs::path file = scratch / "field";
  GaugeFile content{.field = read_gauge_file(rough_field_file()).field,
                    .position = ChainPosition{0xabc, 120},
                    .beta = 1.5,
                    .kappa = 0.13,
                    .csw = 1.25,
                    .c1 = -1.0 / 12};
};

TEST_F(IldgFiles, HaveFormatUpdateAndLinksInOneMessageAndEndWithTheLogicalName) {
  const std::vector<Record> records = written({"ildg", 32, "lfn://grid/a/b"});
  std::string messages;
  for (const Record& record : records)
    messages += ((record.flags & 0x80) != 0 ? "(" : " ") + record.type + ((record.flags & 0x40) != 0 ? ")" : "");
  ASSERT_EQ(messages,
            "(scidac-private-file-xml scidac-file-xml)(scidac-private-record-xml scidac-record-xml ildg-format "
            "ildg-update ildg-binary-data scidac-checksum)(xlf-info)(fugacity-header)(ildg-data-lfn)");
  EXPECT_THAT(records[4].payload, HasSubstr("<version>1.2</version><field>su3gauge</field><rows>3</rows><precision>32"
                                            "</precision><lx>4</lx><ly>6</ly><lz>4</lz><lt>4</lt>"));
  EXPECT_EQ(records[5].payload, "120");
  EXPECT_EQ(records.back().payload, "lfn://grid/a/b");
  EXPECT_EQ(read_gauge_file(file).position, content.position);
}

TEST_F(IldgFiles, OfAPlainActionAreOutsideFieldsUnlessTheyAreArchived) {
  write_gauge_file(file, content, {"ildg"});
  const GaugeHeader header = read_gauge_header(file);
  EXPECT_FALSE(header.position || header.beta || header.claims.trajectory);
  write_gauge_file(file, content, {"ildg", 64, "", 77});
  EXPECT_EQ(read_gauge_header(file).claims.trajectory, 77);
}

TEST_F(IldgFiles, KeepFurtherCouplingsBehindABarrierForEarlierReleases) {
  content.further = {0.75, {2, 0.14, true}, QuarkAnisotropy{4.3, 1.265, 0.9}, 3.5};
  content.kappa_strange = 0.12;
  std::vector<Record> records = written({"ildg"});
  const GaugeFile back = read_gauge_file(file);
  EXPECT_EQ(back.position, content.position);
  EXPECT_EQ(back.further.entries(), content.further.entries());
  EXPECT_TRUE(same_ensemble(stated_couplings_of(back).value(), stated_couplings_of(content).value()));

  const auto refusal_after = [&](const std::string& before, const std::string& after) {
    write_gauge_file(file, content, {"ildg"});
    std::string bytes = read_bytes(file);
    write_bytes(file, bytes.replace(bytes.find(before), before.size(), after));
    return error_of([&] { return read_gauge_header(file); });
  };
  EXPECT_THAT(refusal_after("RHO = 0.14", "RHO = 0.15"), HasSubstr("FUGACITY_HASH"));
  // This is the file as a reader sees it that does not know our record.
  EXPECT_THAT(refusal_after("fugacity-header", "unknown--record"), HasSubstr("not four possible numbers"));
}

TEST_F(IldgFiles, MayHaveReducedRowsButNoOtherGroup) {
  std::vector<std::complex<double>> two_rows;
  for (std::size_t i = 0; i < content.field.links.size(); ++i) {
    if (i % 9 < 6) two_rows.push_back(content.field.links[i]);
  }
  const auto write_as = [&](const std::string& group) {
    std::string bytes;
    append_lime_record(bytes, "ildg-format", LimePlace::first,
                       "<ildgFormat><version> 1.2 </version><field> " + group +
                           " </field><rows>2</rows><precision>64</precision><lx>4</lx><ly>6</ly><lz>4</lz><lt>4</lt>"
                           "</ildgFormat>");
    append_lime_record(bytes, "ildg-update", LimePlace::inside, std::string("1040\0", 5));
    append_lime_record(bytes, "ildg-binary-data", LimePlace::last, LinkLayout{2}.encode(two_rows));
    write_bytes(file, bytes);
  };
  write_as("su3gauge");
  const GaugeFile reduced = read_gauge_file(file);
  EXPECT_EQ(reduced.checksum, field_checksum(content.field));
  EXPECT_EQ(reduced.claims.trajectory, 1040);
  write_as("sp4gauge");
  EXPECT_THAT(error_of([&] { return read_gauge_file(file); }), HasSubstr("another gauge group"));
}

}  // namespace
}  // namespace fugacity
