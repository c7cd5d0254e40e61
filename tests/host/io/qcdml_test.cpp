// The documents of QCDml 2.0. The expected order of elements is that of the schemas.
#include "host/io/qcdml/qcdml.hpp"

#include "host/io/text/text_file.hpp"
#include "tests/host/io/io_testing.hpp"

namespace fugacity {
namespace {

class Qcdml : public testing::Test {
 protected:
  [[nodiscard]] ArchiveMetadata metadata(const std::string& before = "#", const std::string& after = "#") const {
    write_bytes(scratch / "m.toml",
                replaced(read_bytes(FUGACITY_DATA_DIR "/../tests/host/io/archive_metadata.toml"), before, after));
    return ArchiveMetadata(scratch / "m.toml");
  }
  /// The document in one line, with the end tags left out: "<a><b>1</b></a>" becomes " a b 1".
  static std::string outline(const std::string& xml) {
    std::string words;
    std::vector<std::string> open;
    for (std::size_t at = xml.find('<', 1); at != std::string::npos; at = xml.find('<', at + 1)) {
      const std::string tag = xml.substr(at + 1, xml.find_first_of(" >", at) - at - 1);
      const std::size_t end = xml.find('>', at) + 1;
      if (tag.starts_with('/')) {
        EXPECT_EQ(tag, '/' + open.back());
        open.pop_back();
        continue;
      }
      open.push_back(tag);
      const std::string text(trimmed(std::string_view(xml).substr(end, xml.find('<', end) - end)));
      if (tag != "annotation") words += ' ' + tag + (text.empty() ? "" : ' ' + text);
    }
    EXPECT_TRUE(open.empty());
    return words;
  }
  [[nodiscard]] std::string ensemble() const { return outline(qcdml_ensemble(content, metadata())); }

  ScratchDirectory scratch;
  GaugeEncoding encoding{"ildg", 64, "lfn://example/field"};
  GaugeFile content = [] {
    GaugeFile file = read_gauge_file(rough_field_file());
    file.position = {0xabc, 120};
    file.beta = 2;
    file.kappa = 0.125;
    file.csw = 1.5;
    file.c1 = -0.331;
    return file;
  }();
};

TEST_F(Qcdml, DescribesAConfiguration) {
  EXPECT_THAT(
      outline(qcdml_configuration(content, encoding, metadata())),
      testing::MatchesRegex(
          " gaugeConfiguration dataLFN lfn://example/field management archiveHistory archiveEvent revisionAction "
          "generate participant name NAME institution R&amp;D &lt;lattice&gt; date 2026-05-31T14:30:00Z "
          "implementation machine name MACHINE institution CENTRE machineType TYPE code name fugacity version "
          "0.3 date 2026-05-01T00:00:00 algorithm precision double markovSequence markovChainURI "
          "mc://example/collaboration/project/ensemble series 0000000000000abc markovStep update 120 record "
          "field su3gauge crcCheckSum [0-9]+ avePlaquette 0[.][0-9]{14}"));
}

TEST_F(Qcdml, DescribesAnEnsemble) {
  EXPECT_EQ(
      ensemble(),
      " markovChain markovChainURI mc://example/collaboration/project/ensemble management collaboration "
      "COLLABORATION projectName PROJECT archiveHistory license licenseURI https://example.org/licence physics "
      "size x 4 y 6 z 4 t 4 action gluon iwasakiRGGluonAction glossary https://example.org/action.pdf gluonField "
      "gaugeGroup SU(3) representation fundamental boundaryCondition x periodic y periodic z periodic t periodic "
      "beta 2 normalisation cs_sum_to_one c0 3.648 c1 -0.331 c2 0 c3 0 quark cloverQuarkAction glossary "
      "https://example.org/action.pdf quarkField normalisation sqrt2kappa boundaryCondition x periodic y periodic "
      "z periodic t antiperiodic numberOfFlavours 2 kappa 0.125 cSW 1.5 algorithm name HMC glossary "
      "https://example.org/action.pdf reference REFERENCE exact true reweightingNeeded false");
}

TEST_F(Qcdml, HasAnElementForEachKindOfAction) {
  content.kappa_strange = 0.12;
  content.further.stout = {1, 0.125, false};
  EXPECT_THAT(ensemble(),
              HasSubstr("numberOfFlavours 1 linkSmearing apeLinkBlocking rho0 0 rho1 0.125 linkUnitarization "
                        "stout numSmear 1 kappa 0.12 cSW 1.5 algorithm name RHMC"));
  // c0 = 2, so the plaquette has 2 × 2 / u⁴ and the rectangle -1/16 / u² of that.
  content.c1 = -0.125;
  content.further.tadpole = 0.5;
  EXPECT_THAT(ensemble(), HasSubstr("beta 64 normalisation c0_is_one c0 1 c1 -0.25 c2 0 c3 0 u0 0.5"));
  content.c1 = 0;
  EXPECT_THAT(ensemble(), testing::ContainsRegex("plaquetteGluonAction .* beta 32 quark"));
  // The mass is 1/(2K) - 1 - 3ν/ξ_0.
  content.further = {0.5, {2, 0.14, true}, QuarkAnisotropy{4, 2, 0.75}};
  EXPECT_THAT(ensemble(), HasSubstr("xi0 4 anisoDirection T beta 2 tadpoleSpatial 0.5 tadpoleTemporal 1"));
  EXPECT_THAT(ensemble(), HasSubstr("rho1SS 0.14 rho1ST 0 rho1TS 0 linkUnitarization stout numSmear 2 xi0 4 "
                                    "anisoDirection T nu 2 mass 1.5 cSWSpatial 1.5 cSWTemporal 0.75"));
  content.kappa = content.kappa_strange = 0;
  EXPECT_THAT(ensemble(), testing::Not(HasSubstr("quark")));
  content.claims.stated.emplace("action_tol", "0.01");
  EXPECT_THAT(ensemble(), HasSubstr("exact false"));
}

TEST_F(Qcdml, RefusesWhatItCannotSayTruthfully) {
  const auto refusal = [&] { return error_of([&] { return ensemble(); }); };
  content.further.anisotropy = QuarkAnisotropy{4.3};
  EXPECT_THAT(refusal(), HasSubstr("no anisotropic gauge action with rectangles"));
  content.imaginary_mu = 0.3;
  EXPECT_THAT(refusal(), HasSubstr("no chemical potential"));
  content.position.reset();
  EXPECT_THAT(refusal(), HasSubstr("outside field"));
  EXPECT_THAT(error_of([&] { return qcdml_configuration(content, encoding, metadata()); }),
              testing::ContainsRegex("lacks code .*, series "));
  const ArchiveMetadata complete = metadata("# ", "code = 'openQCD'\nseries = 1\n# ");
  EXPECT_THAT(error_of([&] { return qcdml_configuration(content, encoding, complete); }), HasSubstr("update"));
  encoding.update = 8;
  EXPECT_THAT(outline(qcdml_configuration(content, encoding, complete)), HasSubstr("series 1 markovStep update 8"));
}

TEST_F(Qcdml, RefusesMetadataThatTheSchemasWouldNotTake) {
  for (const auto& [before, after, cause] : std::vector<std::array<std::string, 3>>{
           {"project =", "projekt =", "line 12: unknown key 'projekt'; did you mean 'project'?"},
           {"\"2026-05-01\"", "\"01/05/2026\"", "code_date must be a date"},
           {"\"2026-05-01\"", "\"2026-02-30\"", "code_date must be a date"},
           {"\"0.3\"", "0.10", "code_version must be text in quotes"},
           {"\"MACHINE\"", "\" \"", "machine must be one line of text"},
           {"https://example.org/licence", "CC BY 4.0", "license must be a URI"},
           {"action.pdf", "100%.pdf", "glossary must be a URI"},
           {"# ", "orcid = '123'\n# ", "four groups"}}) {
    EXPECT_THAT(error_of([&, &before = before, &after = after] { return metadata(before, after); }), HasSubstr(cause));
  }
}

}  // namespace
}  // namespace fugacity
