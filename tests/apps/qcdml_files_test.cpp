// `convert` writes ILDG files with their descriptions in QCDml.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/apps/program.hpp"

namespace fugacity {
namespace {

TEST(QcdmlFiles, DescribeTheFieldsOfAnEnsemble) {
  const Workplace here;
  const std::string generate =
      "generate --lattice 4x4x4x4 --kappa 0 --thermalize 0 --trajectories 2 --save-every 1 --beta ";
  here.succeed(generate + "2.4 -o own");
  here.succeed(generate + "2.5 -o other");
  const std::string metadata = " --qcdml \"$DATA/../tests/host/io/archive_metadata.toml\"";
  const std::string both = metadata + " --lfn lfn://example/field --qcdml-ensemble archive/ensemble.xml";
  const auto element = [&](const std::string& file, const std::string& tag) {
    const std::string xml = read_bytes(here / file);
    const std::size_t start = xml.find('<' + tag + '>') + tag.size() + 2;
    return xml.substr(start, xml.find('<', start) - start);
  };
  for (const int n : {1, 2}) {
    const std::string name = "archive/" + std::to_string(n) + ".ildg";
    const auto result =
        here.succeed(fmt::format("convert own/chain0_00000{}.nersc {}{} --precision {}", n, name, both, 32 * n));
    EXPECT_EQ(result.at("qcdml_configuration"), name + ".xml");
    const std::string bytes = read_bytes(here / name);
    write_bytes(here / "payload", bytes.substr(bytes.find("ildg-binary-data") + 128, std::size_t{256} * 288 * n));
    EXPECT_THAT(here.shell("cksum payload").out, testing::StartsWith(element(name + ".xml", "crcCheckSum") + ' '));
    EXPECT_NEAR(std::stod(element(name + ".xml", "avePlaquette")), here.succeed("inspect " + name).at("plaquette"),
                n == 1 ? 2e-8 : 1e-13);
    EXPECT_EQ(element(name + ".xml", "precision"), n == 1 ? "single" : "double");
  }
  EXPECT_EQ(element("archive/ensemble.xml", "beta"), "2.4");
  EXPECT_EQ(here.succeed("measure archive --order 0 --correlators -o traces").at("configurations").size(), 2);

  const std::string another = "convert other/chain0_000001.nersc archive/3.ildg";
  here.expect_error(another + both, 2, "describes another ensemble");
  here.expect_error(another + metadata, 2, "--lfn");
  here.expect_error(another + " --lfn field", 2, "must be a URI");
  here.expect_error(another + both + " --format nersc", 2, "only ILDG files");
  here.expect_error(another + metadata + " --lfn lfn://a/b --force --qcdml-ensemble archive/3.ildg", 2, "of its own");
  EXPECT_FALSE(exists(here / "archive/3.ildg"));
}

}  // namespace
}  // namespace fugacity
