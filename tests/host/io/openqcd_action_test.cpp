// The action of a run, from its input file for openQCD or openQCD-FASTSUM.
#include <cmath>

#include "host/io/openqcd/run_action.hpp"
#include "tests/host/io/io_testing.hpp"
#include "tests/host/io/openqcd_inputs.hpp"

namespace fugacity {
namespace {

OpenQcdAction action_of_input(const std::string& text) {
  const ScratchDirectory scratch;
  write_bytes(scratch / "run.in", text);
  return read_openqcd_action(scratch / "run.in");
}

TEST(OpenQcdInput, GivesTheCouplingsOfGen2) {
  const OpenQcdAction action = action_of_input(gen2_input());
  EXPECT_EQ(action.beta, 1.5);
  EXPECT_EQ(action.c1, -1.0 / 12);
  EXPECT_EQ(action.kappa, 0.278);
  EXPECT_EQ(action.kappa_strange, 0.276509);
  EXPECT_EQ(action.csw, 1.58932722549812);
  const FurtherCouplings expected{0.73356648935927, {2, 0.14, true}, QuarkAnisotropy{4.3, 1.265, 0.902783591772098}};
  EXPECT_EQ(action.further.entries(), expected.entries());
  EXPECT_EQ(action.regulator, 0);
  EXPECT_TRUE(action.has_rational_function);
}

TEST(OpenQcdInput, GivesAPlainActionWhateverPeriodicBoundariesIgnore) {
  const OpenQcdAction action = action_of_input(plain_input({{"type   3", "type\t3 # periodic\r\ncG 1.1\ncF 0.9"}}));
  EXPECT_EQ(action.c1, GaugeAction{}.c1);
  EXPECT_EQ(action.csw, 1.715);
  EXPECT_TRUE(action.further.entries().empty());
  EXPECT_EQ(action_of_input(plain_input({{"3.648", "1.6667"}})).c1, (1 - 1.6667) / 8);
  EXPECT_EQ(action_of_input(plain_input({{"[HMC", "[ SMD  "}})).kappa_strange, 0.1364);
}

TEST(OpenQcdInput, CountsOnlyTheActionsInUse) {
  const auto kappas = [](const InputEdits& edits) {
    const OpenQcdAction action = action_of_input(plain_input(edits));
    return std::pair(action.kappa, action.kappa_strange);
  };
  EXPECT_EQ(kappas({{"0 1 2 3 4", "0 1 2"}}), std::pair(0.137, 0.0));
  EXPECT_EQ(kappas({{"0 1 2 3 4", "0"}, {"isw    0", "isw 1"}}), std::pair(0.0, 0.0));
  EXPECT_EQ(kappas({{"[HMC parameters]", "[MD integrator]"}}), std::pair(0.0, 0.0));
  EXPECT_EQ(kappas({{"0.1364", "0.137"}}), std::pair(0.137, 0.137));
  EXPECT_EQ(kappas({{"0 1 2 3 4", "0 3 4 3 4"}}), std::pair(0.1364, 0.0));
  EXPECT_EQ(kappas({{"TM1_EO_SDET", "TM1"}, {"TM2_EO", "TM2"}}), std::pair(0.137, 0.1364));
  EXPECT_EQ(kappas({{"1.715", "0"}, {"TM1_EO_SDET", "TM1_EO"}}), std::pair(0.137, 0.1364));
  EXPECT_FALSE(action_of_input(plain_input({{"0 1 2 3 4", "0 1 2"}})).has_rational_function);
}

TEST(OpenQcdInput, FindsRegulatorsOfBothKinds) {
  const std::pair<std::string, std::string> first_kind{"imu     0 1", "imu 2 1"};
  EXPECT_EQ(action_of_input(plain_input({first_kind})).regulator, 0.01);
  EXPECT_EQ(action_of_input(plain_input({first_kind, {"0 1 2 3 4", "0 1 2 3 4 5"}})).regulator, 0.01);
}

TEST(OpenQcdInput, SmearsOnlyWhatTheRunSmears) {
  const auto stout = [](const InputEdits& edits) { return action_of_input(gen2_input(edits)).further.stout; };
  EXPECT_FALSE(stout({{"rho_t    0.0", "rho_t 0.14"}}).is_spatial);
  EXPECT_EQ(stout({{"rho_t    0.0", "rho_t 0.14"}}).steps, 2);
  EXPECT_EQ(stout({{"fermion  1", "fermion 0"}}).steps, 0);
  EXPECT_EQ(stout({{"n_smear  2", "n_smear 0"}, {"gauge    0", "gauge 1"}}).steps, 0);
}

// The expected coefficients are those of openQCD-FASTSUM's own formulae, term by term.
TEST(OpenQcdInput, AbsorbsTheOtherTadpoleFactors) {
  const double u_s = 0.73356648935927;
  const double u_t = 0.97;
  const double v_s = 0.92;
  const double v_t = 0.99;
  const OpenQcdAction action =
      action_of_input(gen2_input({{"us_gauge", "ut_gauge 0.97\nus_fermion 0.92\nut_fermion 0.99\nus_gauge"}}));
  const QuarkAction quark = action.further.applied_to({.kappa = action.kappa, .csw = action.csw});
  EXPECT_DOUBLE_EQ(quark.kappa, 0.278 / v_t);
  EXPECT_DOUBLE_EQ(action.kappa_strange, 0.276509 / v_t);
  EXPECT_DOUBLE_EQ(quark.kappa * quark.spatial_hop(), 0.278 * 1.265 / (4.3 * v_t));
  EXPECT_DOUBLE_EQ(quark.kappa * quark.electric_clover(), 0.278 * 0.902783591772098 / std::pow(v_s * v_t, 2));
  EXPECT_DOUBLE_EQ(quark.kappa * quark.magnetic_clover(), 0.278 * 1.58932722549812 / (4.3 * std::pow(v_s, 3) * v_t));
  const LoopWeights loops =
      GaugeAction{action.beta, action.c1, action.further.tadpole, quark.anisotropy.value().bare}.weights();
  EXPECT_NEAR(action.beta * loops.space_plaquette, 1.5 * 5 / 3 / (4.3 * std::pow(u_s, 4)), 1e-13);
  EXPECT_NEAR(action.beta * loops.space_rectangle, -1.5 / 12 / (4.3 * std::pow(u_s, 6)), 1e-13);
  EXPECT_NEAR(action.beta * loops.time_plaquette, 1.5 * 4.3 * 4 / 3 / std::pow(u_s * u_t, 2), 1e-13);
  EXPECT_NEAR(action.beta * loops.sst_rectangle, -1.5 * 4.3 / 12 / std::pow(u_s * u_s * u_t, 2), 1e-13);
}

TEST(OpenQcdInput, IsIsotropicOnlyWithAllRectangles) {
  const std::string text = gen2_input({{"4.3", "1"},
                                       {"1.265", "1"},
                                       {"1.58932722549812", "1.2"},
                                       {"0.902783591772098", "1.2"},
                                       {"0.73356648935927", "0.85\nut_gauge 0.85"}});
  EXPECT_TRUE(action_of_input(text).further.anisotropy);
  const OpenQcdAction action = action_of_input(edited_input({{"use_tts   0", "use_tts 1"}}, text));
  EXPECT_FALSE(action.further.anisotropy);
  EXPECT_EQ(std::tuple(action.beta, action.further.tadpole, action.csw), std::tuple(1.5, 0.85, 1.2));
  // Without rectangles the switch has no effect.
  EXPECT_TRUE(action_of_input(gen2_input({{"use_tts   0", "use_tts 1"}, {"1.6666667", "1"}})).further.anisotropy);
}

TEST(OpenQcdInput, RefusalsNameTheCause) {
  for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
           {plain_input({{"type   3", "type 0"}}), "line 12 (type 0): the run has open boundaries"},
           {plain_input({{"type   3", "type 1"}}), "(SF) boundaries"},
           {plain_input({{"type   3", "type 2"}}), "open-SF boundaries"},
           {plain_input({{"[Boundary conditions]", ""}}), "openQCD 1.0 and 1.2"},
           {plain_input({{"isw    0", "isw 1"}, {"TM1_EO_SDET", "TM1_EO"}}), "exponential clover"},
           {plain_input({{"0.0 0.0 0.0", "0 0 0.5"}}), "twisted boundaries"},
           {plain_input({{"isw    0", "mu_q 0.1"}}), "(mu_q 0.1): this line is unknown"},
           {plain_input() + "[Chemical potential]\nmu 0.1\n", "[Chemical potential] is unknown"},
           {gen2_input({{"[Smearing parameters]", "[smearing parameters]"}}), "[smearing parameters] is unknown"},
           {gen2_input({{"gauge    0", "gauge 1"}}), "gauge action has smeared links"},
           {gen2_input({{"rho_t    0.0", "rho_t 0.1"}}), "rho_t must be 0 or equal rho_s"},
           {gen2_input({{"use_tts   0", "use_tts 1"}}), "two links long in time"},
           {gen2_input({{"csw    1.0", "csw 1.5"}}), "only with csw 1"},
           {gen2_input({{"4.3", "0"}}), "(xi 0): the value must be positive"},
           {plain_input({{"0 1 2 3 4", "0 3 4"}}), "1 with kappa 0.1364. This program has only two or 2+1"},
           {plain_input({{"0 1 2 3 4", "0 1 2 3 4 3 4"}}), "2 with kappa 0.137, 2 with kappa 0.1364"},
           {plain_input({{"0 1 2 3 4", "0 1 2 3"}}), "no whole flavour"},
           {plain_input({{"0 1 2 3 4", "1 2"}}), "ACG occurs 0 times"},
           {plain_input({{"0 1 2 3 4", "0 1 2 5"}}), "neither cancel nor form a regulator"},
           {plain_input({{"TM2_EO", "TM2"}}), "mu 0.5 (not even-odd) to the power -1"},
           {plain_input({{"TM1_EO_SDET", "TM1_EO"}}), "small determinant"},
           {plain_input({{"TM1_EO_SDET", "DWF"}}), "no action of openQCD"},
           {plain_input({{"0 1 2 3 4", "0 7"}}), "[Action 7] is missing"},
           {plain_input({{"im0     1", "im0 2"}}), "kappa has no value with this index"},
           {plain_input({{"0 4 5", "0 4 6"}}), "only the factors 0 to 5"},
           {plain_input({{"actions ", "# "}}), "lists no actions"},
           {plain_input({{"beta ", "# "}}), "not that of a measurement"},
           {plain_input({{"1.9", "1,9"}}), "'1,9' is not a number"},
           {plain_input({{"1.9", "1.9\nbeta 2"}}), "more than once"},
           {plain_input() + "[Action 1]\n", "more than once"}}) {
    EXPECT_THAT(error_of([&text = text] { action_of_input(text); }), HasSubstr(cause));
  }
}

}  // namespace
}  // namespace fugacity
