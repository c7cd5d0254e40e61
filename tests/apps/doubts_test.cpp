// What is wrong with a field, a chain or a measurement reaches every result that depends on it.
#include <gmock/gmock.h>

#include <set>

#include "host/io/gauge/gauge_file.hpp"
#include "tests/apps/program.hpp"

namespace fugacity {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class DoubtsTravel : public testing::Test {
 protected:
  void generate(int fields, const std::string& more = "--beta 2.4") const {
    here.succeed("generate --lattice 4x4x4x4 --kappa 0 --thermalize 20 --save-every 1 -o own --trajectories " +
                 std::to_string(fields) + ' ' + more);
  }
  [[nodiscard]] nlohmann::json analysed(const std::string& paths) const {
    return here.succeed("analyze " + paths).at("ensembles").at(0);
  }
  static std::set<std::string> codes(const nlohmann::json& ensemble) {
    std::set<std::string> found;
    for (const auto& entry : ensemble.at("doubts").items()) found.insert(entry.key());
    return found;
  }
  /// The codes of the analysis of one outside field, through a pack.
  [[nodiscard]] std::set<std::string> codes_of(const std::string& field) const {
    remove_all(here / "t");
    here.succeed("measure " + field + traces + "-o t");
    here.succeed("pack t -o t.h5 --force");
    return codes(analysed("t.h5"));
  }
  /// Of this field with `lines` in its header.
  [[nodiscard]] std::set<std::string> codes_of(const GaugeField& field, const std::string& lines = "") const {
    write_gauge_file(here / "conf.1", {.field = field});
    std::string bytes = read_bytes(here / "conf.1");
    write_bytes(here / "conf.1", bytes.insert(bytes.find("END_HEADER"), lines));
    return codes_of("conf.1");
  }
  /// Unit links, but random ones where `is_rough(t, mu)`.
  template <class Choice>
  static GaugeField partly_rough(const Choice& is_rough) {
    const auto engine = make_engine(find_cpus(1).front(), {4, 4, 4, 8});
    engine->randomize({1});
    GaugeField field = engine->store();
    for (int i = 0; i < std::ssize(field.links); ++i) {
      if (!is_rough(i / 36 / field.extents.spatial_volume(), i / 9 % 4)) field.links[i] = i % 9 % 4 == 0 ? 1 : 0;
    }
    return field;
  }
  [[nodiscard]] nlohmann::json flow_result(const std::string& quantity) const {
    const nlohmann::json results = analysed("t").at("flow").at("results");
    return *std::find_if(results.begin(), results.end(),
                         [&](const auto& row) { return row.at("quantity") == quantity; });
  }

  const std::string traces = " --beta 2.4 --kappa 0.11 --order 2 --dilution probe1 --noise 2 ";
  Workplace here;
};

TEST_F(DoubtsTravel, FromWhatAFileStates) {
  const GaugeField field = partly_rough([](int, int) { return true; });
  EXPECT_THAT(codes_of(field, "BETA = 2.40\nKAPPA = 0.1100\nXI = 1\n"), IsEmpty());
  EXPECT_THAT(codes_of(field, "BETA = 1.95\nKAPPA = 0.13\nCSW = 1.0\n"),
              ElementsAre("stated_beta", "stated_csw", "stated_kappa"));
  EXPECT_THAT(codes_of(field, "TWISTED_MASS = 0.004\nANISOTROPY = 3.5\n"),
              ElementsAre("stated_anisotropy", "twisted_mass"));
  write_bytes(here / "run.ms1.dat", "factors");
  EXPECT_THAT(codes_of(field), ElementsAre("reweighting"));
}

TEST_F(DoubtsTravel, FromWhatTheLinksShow) {
  EXPECT_THAT(codes_of(partly_rough([](int, int mu) { return mu == kTime; })), ElementsAre("anisotropy"));
  EXPECT_THAT(codes_of(partly_rough([](int t, int mu) { return t > 0 || mu == kTime; })), ElementsAre("boundary"));
  const auto engine = make_engine(find_cpus(1).front(), {4, 4, 4, 8});
  engine->load(partly_rough([](int, int) { return false; }));
  EXPECT_THAT(codes_of(engine->store()), IsEmpty());
  engine->rotate_centre(1);
  EXPECT_THAT(codes_of(engine->store()), ElementsAre("centre_sector"));
}

TEST_F(DoubtsTravel, FromALooseToleranceToTheTableTheJsonAndTheReport) {
  generate(4);
  here.succeed("measure own" + traces + "--tol 0.01 --flow 0.05 -o loose");
  const auto ensemble = here.succeed("report loose -o page").at("ensembles").at(0);
  EXPECT_THAT(ensemble.at("c2").at("doubts"), ElementsAre("loose_tolerance"));
  EXPECT_THAT(ensemble.at("taylor").at(0).at("delta_p").at("doubts"), ElementsAre("loose_tolerance"));
  EXPECT_FALSE(ensemble.at("plaquette").contains("doubts"));
  EXPECT_THAT(here.attempt("analyze loose").out, testing::AllOf(HasSubstr("doubt"), HasSubstr("--tol was 0.01")));
  EXPECT_THAT(read_bytes(here / "page/index.html"), HasSubstr("Doubtful"));
  EXPECT_THAT(read_bytes(here / "page/tables/coefficients.csv"), HasSubstr("loose_tolerance"));

  // The sound measurement wins, although it has fewer replicas.
  here.succeed("measure own" + traces + "-o sound");
  here.succeed("measure own --beta 2.4 --kappa 0.11 --order 2 --dilution probe1 --noise 4 --tol 0.01 -o loose");
  EXPECT_EQ(analysed("loose sound").at("c2"), analysed("sound").at("c2"));
}

TEST_F(DoubtsTravel, FromALooseActionWithTheFieldsAlone) {
  here.succeed(
      "generate --lattice 4x4x4x4 --beta 2.4 --kappa 0.11 --thermalize 2 --trajectories 1 --action-tol 1e-3 -o own");
  rename(here / "own/chain0_000001.nersc", here / "field.nersc");
  EXPECT_THAT(codes_of("field.nersc"), ElementsAre("loose_action"));
}

TEST_F(DoubtsTravel, FromChainsThatShareTheirStart) {
  generate(1);
  const auto forks = [&](const std::string& thermalize) {
    here.succeed(
        "generate --lattice 4x4x4x4 --beta 2.4 --kappa 0 --start own/chain0_000001.nersc --steps 4 --chains 12 "
        "--trajectories 3 --save-every 1 --thermalize " +
        thermalize + " -o " + thermalize);
    here.succeed("measure " + thermalize + " --order 0 --flow 0.05 -o " + thermalize);
    return analysed(thermalize);
  };
  const auto hasty = forks("0");
  EXPECT_THAT(codes(hasty), ElementsAre("forked_chains"));
  EXPECT_GT(hasty.at("plaquette").at("shortfall"), 1);
  EXPECT_THAT(codes(forks("40")), IsEmpty());
}

TEST_F(DoubtsTravel, FromAFlowThatIsShortUnstableOrOnSomeFields) {
  generate(20, "--beta 1.9");
  const auto flow = [&](const std::string& options) {
    remove_all(here / "t");
    here.succeed("measure own --order 0 -o t --flow " + options);
    return flow_result("topological_susceptibility").at("remark").get<std::string>();
  };
  EXPECT_THAT(flow("0.05"), HasSubstr("too short for a charge"));
  EXPECT_THAT(flow("0.44 --flow-step 0.22"), HasSubstr("unstable"));
  EXPECT_THAT(codes(analysed("t")), ElementsAre("unstable_flow"));

  // Once the flow fills the box, the slope that defines w_0 falls again.
  flow("1 --flow-step 0.1");
  const double w0 = flow_result("w0_over_a").at("value").at("value");
  flow("8 --flow-step 0.1");
  EXPECT_NEAR(flow_result("w0_over_a").at("value").at("value"), w0, 0.01);

  here.succeed("measure own/chain0_00000?.nersc --order 0 --wilson-loops -o t");
  EXPECT_THAT(here.attempt("analyze t").out, HasSubstr("only 9 configurations have Wilson loops"));
}

TEST_F(DoubtsTravel, FromAFitWithTooFewBins) {
  const auto remark = [&](const std::string& options) {
    const auto result = here.succeed("analyze \"$DATA\"/measurements/imaginary_mu/*_b2.4_* --mu 0.5 " + options);
    return result.at("continuation").at("coefficients").at(1).at("remark").get<std::string>();
  };
  EXPECT_EQ(remark(""), "");
  EXPECT_THAT(remark("--bin-size 19"), HasSubstr("too few bins"));
}

}  // namespace
}  // namespace fugacity
