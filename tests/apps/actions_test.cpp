// Stout links, anisotropy, a free c1 and the tadpole factor, as couplings of the commands.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <fstream>

#include "host/io/hdf5/hdf5.hpp"
#include "host/io/hdf5/measurement_file.hpp"
#include "host/io/text/text_file.hpp"
#include "host/settings/run_file.hpp"
#include "tests/apps/program.hpp"

namespace fugacity {
namespace {

using testing::HasSubstr;
using testing::Not;

class OtherActions : public testing::Test {
 protected:
  static nlohmann::json reference() {
    return nlohmann::json::parse(std::ifstream(FUGACITY_DATA_DIR "/reference/actions.json"));
  }
  static std::string as_flags(const nlohmann::json& couplings) {
    std::string flags;
    for (const auto& [key, value] : couplings.items())
      flags += fmt::format(" --{} {}", replaced(key, "_", "-"), value.dump());
    return flags;
  }
  [[nodiscard]] nlohmann::json measured(const std::string& arguments) const {
    return here.succeed("measure " + arguments).at("configurations").at(0);
  }
  [[nodiscard]] std::int64_t version_of(const std::string& file) const {
    return hdf5::read_file(here / file).attribute<std::int64_t>("format_version");
  }
  [[nodiscard]] std::vector<std::optional<double>> stored_anisotropies(const std::string& directory) const {
    std::vector<std::optional<double>> values;
    for (const auto& file : find_measurement_files(here / directory))
      values.push_back(read_measurement(file).renormalized_anisotropy);
    return values;
  }

  Workplace here;
  const std::string rough = "\"$DATA/reference/rough_4x4x4x4.nersc\" ";
  const std::string cheap = " --order 2 --dilution probe1 --noise 2 ";
  const std::string chain = "--lattice 4x4x4x4 --thermalize 0 --trajectories 1 --save-every 1 --steps 2 --length 0.1 ";
  /// Each of the couplings, by its key in JSON.
  const nlohmann::json full{{"c1", -0.1},
                            {"tadpole", 0.8},
                            {"quark_stout_steps", 2},
                            {"quark_stout_rho", 0.14},
                            {"quark_stout_directions", "space"},
                            {"anisotropy", 3},
                            {"quark_speed", 1.2},
                            {"csw_space", 1.5},
                            {"csw_time", 0.9}};
  const std::string generate = "generate " + chain + "--beta 2 --kappa 0.2 ";
};

TEST_F(OtherActions, GiveTheExactTraces) {
  int count = 0;
  const nlohmann::json cases = reference().at("quarks");
  for (const auto& entry : cases) {
    const auto found =
        measured(fmt::format("{}{} --dilution exact -o t{}", rough, as_flags(entry.at("action")), ++count));
    for (int n = 0; n < 4; ++n)
      EXPECT_NEAR(found.at("D").at(n).get<double>() / entry.at("D").at(n).get<double>(), 1, 1e-7) << entry << n;
  }
  EXPECT_EQ(count, 2);
}

TEST_F(OtherActions, GiveTheGaugeActionWithoutQuarks) {
  nlohmann::json gluons = reference().at("gluons");
  const double expected = gluons.at("S_g");
  gluons.erase("S_g");
  const auto alone = measured(rough + as_flags(gluons) + " -o t");
  EXPECT_NEAR(alone.at("S_g").get<double>() / expected, 1, 1e-12);
  EXPECT_NEAR(alone.at("plaquette_space").get<double>() + alone.at("plaquette_time").get<double>(),
              2 * alone.at("plaquette").get<double>(), 1e-14);
  EXPECT_FALSE(exists(here / "t"));

  const std::string with_quarks = rough + as_flags(gluons) + cheap + "--kappa 0.2 --csw 1 -o t";
  EXPECT_EQ(measured(with_quarks).at("S_g"), alone.at("S_g"));
  EXPECT_EQ(measured(with_quarks).at("S_g"), alone.at("S_g")) << "from the stored loops";

  const auto isotropic = measured(rough + "--beta 2 --c1 -0.1 --tadpole 0.5 -o u");
  const double loops =
      6 * 1.8 * 16 * isotropic.at("plaquette").get<double>() - 12 * 0.1 * 64 * isotropic.at("rectangle").get<double>();
  EXPECT_NEAR(isotropic.at("S_g"), -2 * 256 * loops, 1e-7);
}

TEST_F(OtherActions, HaveTheIsotropicQuarksAtAnAnisotropyOfOne) {
  const std::string measure = rough + cheap + "--beta 2 --kappa 0.12 --csw 1.3 --tol 1e-10 ";
  const auto plain = measured(measure + "-o plain");
  const auto one = measured(measure + "--anisotropy 1 -o one");
  EXPECT_NEAR(one.at("D").at(1), plain.at("D").at(1), 1e-6);
  EXPECT_EQ(one.at("csw_time"), 1.3);
  EXPECT_FALSE(plain.contains("anisotropy"));
  here.expect_error("measure " + measure + "--anisotropy 1 -o plain", 2, "anisotropy was 0 and is now 1");
}

TEST_F(OtherActions, AreRefusedIfHalfGivenOrContradictory) {
  const std::string stout = "--csw 1 --quark-stout-steps ";
  for (const auto& [flags, cause] : std::vector<std::pair<std::string, std::string>>{
           {"--csw 1 --quark-stout-rho 0.1", "--quark-stout-rho needs --quark-stout-steps"},
           {"--csw 1 --quark-stout-directions space", "--quark-stout-directions needs --quark-stout-steps"},
           {stout + "1", "--quark-stout-steps needs --quark-stout-rho"},
           {stout + "-1 --quark-stout-rho 0.1", "--quark-stout-steps must be from 0 to 20"},
           {stout + "1 --quark-stout-rho 0.75", "--quark-stout-rho must be from 0 to 0.5"},
           {stout + "1 --quark-stout-rho 0.1 --quark-stout-directions time", "must be all or space"},
           {"--quark-stout-steps 1 --quark-stout-rho 0.1", "its default does not hold for stout links"},
           {"--csw 1 --quark-speed 1.2", "--quark-speed needs --anisotropy"},
           {"--csw-space 1", "--csw-space needs --anisotropy"},
           {"--csw-time 1", "--csw-time needs --anisotropy"},
           {"--renormalized-anisotropy 3.5", "--renormalized-anisotropy needs --anisotropy"},
           {"--anisotropy 2", "need --csw-space and --csw-time, or --csw for both"},
           {"--anisotropy 2 --csw-space 1", "need --csw-space and --csw-time"},
           {"--anisotropy 2 --csw 1 --csw-time 0.9", "--csw-time 0.9 contradicts --csw 1"},
           {"--anisotropy 0 --csw 1", "--anisotropy must be from 0.01 to 100"},
           {"--csw 1 --c1 -0.1 --gauge-action iwasaki", "--c1 -0.1 contradicts --gauge-action iwasaki"},
           {"--csw 1 --c1 0.331", "c0 = 1 - 8 c1 is positive"},
           {"--c1 -0.1", "--csw is required"},
           {"--tadpole 0.8", "without a tadpole factor"},
           {"--csw 1 --tadpole 1.2", "--tadpole must be a mean link"}}) {
    here.expect_error("generate " + chain + "--beta 2 --kappa 0.12 -o out " + flags, 2, cause);
    here.expect_error("measure " + rough + "--beta 2 --kappa 0.12 -o out " + flags, 2, cause);
  }
  here.expect_error("measure " + rough + "--anisotropy 2 --csw 1 -o out", 2, "--kappa is required");
  here.expect_error("measure " + rough + "--kappa 0.278 --csw 1 -o out", 2, "An anisotropic action needs --anisotropy");
  here.expect_error("measure " + rough + "--kappa 0.5 --anisotropy 4 --csw 1 -o out", 2, "from 0 to 0.4588");
  here.expect_error("measure " + rough + "--kappa -0.08 --anisotropy 4 --csw 1 -o out", 2, "1/(2m + 3.5) = 0.299401");
  here.write_tiny_run();
  here.expect_error("run run.toml " + chain + "--beta 2 --kappa 0.2 --anisotropy 4 --csw 1 --flow 0.1 -o out", 2,
                    "--flow holds only for isotropic lattices");
  EXPECT_FALSE(exists(here / "out"));
}

TEST_F(OtherActions, SetWhichHoppingParametersAreQuestioned) {
  const Assignments gen2{{"anisotropy", "4.3"}, {"quark-speed", "1.265"}, {"csw", "1"}};
  const Assignments stout{{"quark-stout-steps", "1"}, {"quark-stout-rho", "0.125"}, {"csw", "1"}};
  const auto doubt = [](const Assignments& action, const char* kappa) {
    return std::string(
        doubt_about_kappa(with_assignments(with_assignments({}, action), {{"kappa", kappa}})).value_or(Remark()));
  };
  EXPECT_EQ(doubt(gen2, "0.278"), "");
  EXPECT_THAT(doubt(gen2, "0.13"), HasSubstr("far heavier"));
  EXPECT_THAT(doubt(gen2, "0.35"), HasSubstr("beyond the critical value"));
  EXPECT_EQ(doubt(stout, "0.135"), "");
  EXPECT_THAT(doubt(stout, "0.16"), HasSubstr("beyond the critical value"));
  EXPECT_EQ(doubt({{"csw", "1"}}, "0.17"), "");
}

TEST_F(OtherActions, TravelFromAChainToItsFieldsMeasurementsAndPacks) {
  const auto generated = here.succeed(generate + as_flags(full) + " -o own");
  const auto inspected = here.succeed("inspect own/chain0_000001.nersc");
  const auto measurement = measured("own -o own/t --renormalized-anisotropy 2.5" + cheap);
  here.succeed("pack own -o packed.h5");
  for (const auto& found : {generated, inspected, measurement, here.succeed("status own").at("ensembles").at(0),
                            here.succeed("analyze packed.h5").at("ensembles").at(0)}) {
    for (const auto& [key, value] : full.items()) EXPECT_EQ(found.at(key), value) << key;
  }
  for (const char* const key : {"plaquette_space", "plaquette_time"}) {
    EXPECT_NEAR(generated.at(key).at("value"), inspected.at(key), 1e-12);
    EXPECT_EQ(measurement.at(key), inspected.at(key));
  }
  EXPECT_THAT(measurement.at("doubts"), testing::IsEmpty());

  // Earlier releases refuse these versions.
  EXPECT_THAT(read_bytes(here / "own/chain0_000001.nersc"), HasSubstr("FUGACITY_VERSION = 4\n"));
  EXPECT_EQ(version_of(measurement.at("result")), 4);
  EXPECT_EQ(version_of("own/chain0.checkpoint.h5"), 2);

  // The stated couplings are those of the header, and other valence quarks are told from the sea.
  EXPECT_EQ(measured("own -o same --kappa 0.2" + cheap + as_flags(full)).at("D"), measurement.at("D"));
  here.expect_error("measure own -o thin --quark-stout-steps 0" + cheap, 2, "need --csw-space and --csw-time");
  const auto thin = measured("own -o thin --quark-stout-steps 0 --csw 1" + cheap);
  EXPECT_EQ(read_measurement(here / thin.at("result").get<std::string>()).sea.value().stout.steps, 2);
  here.expect_error("measure own -o t --tadpole 0.7", 2, "was generated with 0.8");
  here.expect_error("measure own -o t --c1 -0.2", 2, "was generated with c1 = -0.1");

  write_bytes(here / "edited.nersc",
              replaced(read_bytes(here / "own/chain0_000001.nersc"), "SPEED = 1.2", "SPEED = 1.3"));
  here.expect_error("inspect edited.nersc", 2, "the header is damaged or was edited");
}

TEST_F(OtherActions, EachCouplingMakesAnotherChain) {
  const auto id_of = [&](const std::string& flags, const std::string& directory) {
    here.succeed(generate + flags + " -o " + directory);
    return here.succeed("inspect " + directory + "/chain0_000001.nersc").at("chain_id");
  };
  const auto first = id_of(as_flags(full), "first");
  here.succeed("measure first -o t" + cheap);
  for (const auto& [key, value] : full.items()) {
    nlohmann::json other = full;
    other[key] = value.is_string()           ? nlohmann::json("all")
                 : value.is_number_integer() ? nlohmann::json(value.get<int>() + 1)
                                             : nlohmann::json(0.9 * value.get<double>());
    here.expect_error(generate + as_flags(other) + " -o first", 2, replaced(key, "_", "-") + " was ");
    EXPECT_NE(id_of(as_flags(other), key), first);
    const bool is_of_gluons = key == "c1" || key == "tadpole";
    here.expect_error("measure first -o t" + cheap + as_flags(other), 2,
                      is_of_gluons ? "was generated with" : "other settings");
  }
}

TEST_F(OtherActions, LeavePlainActionsAsTheyWere) {
  const std::string plain = "generate " + chain + "--beta 5 --kappa 0.1 --csw 1 ";
  here.succeed(plain + "--gauge-action wilson -o named");
  here.succeed(plain + "--c1 0 --tadpole 1 --quark-stout-steps 0 -o spelt");
  for (const std::string file : {"settings.toml", "chain0_000001.nersc"})
    EXPECT_EQ(read_bytes(here / "named" / file), read_bytes(here / "spelt" / file)) << file;
  EXPECT_THAT(read_bytes(here / "spelt/chain0_000001.nersc"), Not(HasSubstr("FUGACITY_VERSION")));
  EXPECT_EQ(version_of("spelt/chain0.checkpoint.h5"), 1);
  EXPECT_EQ(version_of(measured("spelt -o t" + cheap).at("result")), 1);

  here.succeed(plain + "--c1 -0.1 -o free");
  EXPECT_EQ(version_of(measured("free -o u" + cheap).at("result")), 4);
}

TEST_F(OtherActions, NameTheEnsemblesOfAScanThatWouldShareADirectory) {
  here.write_tiny_run(
      "csw = 1\nquark_stout_rho = 0.1\nensemble = [{quark_stout_steps = 0}, {quark_stout_steps = 1},\n"
      "  {quark_stout_steps = 0, c1 = -0.2, tadpole = 0.9}]\n");
  EXPECT_EQ(here.succeed("run run.toml --steps 2 --trajectories 2 --order 2 -o out").at("ensembles").size(), 3);
  for (const std::string suffix : {"", "_stout1x0.1", "_c1-0.2_u0.9"})
    EXPECT_TRUE(exists(here / ("out/4x4x4x4_b2.4_k0.11" + suffix) / "settings.toml")) << suffix;
}

TEST_F(OtherActions, TakeTheRenormalisedAnisotropyLaterWithoutNewWork) {
  write_bytes(here / "run.toml", "name = 'e'\nbeta = 2\nkappa = 0.2\n");
  const std::string run =
      "run run.toml " + replaced(chain, "trajectories 1", "trajectories 2") + cheap + as_flags(full);
  here.expect_error(run + " -o late --target-error c2=0.1", 2, "need the renormalised anisotropy");
  const auto unanalysed = here.succeed(run + " -o late");
  EXPECT_THAT(unanalysed.at("diagnostics").dump(), HasSubstr("no_renormalized_anisotropy"));
  EXPECT_TRUE(unanalysed.at("ensembles").empty());
  here.expect_error("analyze late", 2, "--renormalized-anisotropy");
  EXPECT_THAT(stored_anisotropies("late"), testing::ElementsAre(std::nullopt, std::nullopt));
  const auto before = here.results("late");
  const Outcome told = here.attempt(run + " -o late --renormalized-anisotropy 2.5");
  EXPECT_EQ(told.status, 0) << told.err;
  EXPECT_THAT(told.err, Not(HasSubstr("Measuring")));
  EXPECT_EQ(here.results("late"), before);
  EXPECT_THAT(stored_anisotropies("late"), testing::ElementsAre(2.5, 2.5));

  // The directory remembers it, and the longer chain is the one that an uninterrupted run makes.
  const std::string longer = replaced(run, "trajectories 2", "trajectories 3");
  const auto resumed = here.succeed(longer + " -o late").at("hmc").at(0);
  EXPECT_THAT(stored_anisotropies("late"), testing::ElementsAre(2.5, 2.5, 2.5));
  const auto whole = here.succeed(longer + " -o whole --renormalized-anisotropy 2.4").at("hmc").at(0);
  EXPECT_EQ(resumed.at("plaquette_time"), whole.at("plaquette_time"));

  EXPECT_THAT(here.succeed(longer + " -o late --renormalized-anisotropy 2.6").at("diagnostics").dump(),
              HasSubstr("revised_anisotropy"));
  here.succeed("measure late/e -o late/e/measurements" + cheap);
  EXPECT_THAT(stored_anisotropies("late"), testing::ElementsAre(2.6, 2.6, 2.6)) << "a header does not undo it";
}

TEST_F(OtherActions, AreHeldAgainstWhatAnOutsideFieldShows) {
  here.succeed(
      "generate --lattice 4x4x4x8 --beta 1.5 --kappa 0 --gauge-action symanzik --tadpole 0.73 --anisotropy 4.3 "
      "--thermalize 10 --trajectories 1 -o own");
  // Without our own lines it is an outside field, which states an anisotropy.
  std::string bytes = read_bytes(here / "own/chain0_000001.nersc");
  const std::size_t ours = bytes.find("FUGACITY_");
  write_bytes(here / "conf.1", bytes.replace(ours, bytes.find("END_HEADER") - ours, "XI_0 = 4.3\n"));
  const auto doubts = [&](const std::string& arguments) {
    std::vector<std::string> codes;
    const nlohmann::json found = measured(arguments + " -o t --beta 1.5 --tadpole 0.73").at("doubts");
    for (const auto& entry : found.items()) codes.push_back(entry.key());
    return codes;
  };
  EXPECT_THAT(doubts("conf.1 --anisotropy 4.3"), testing::IsEmpty());
  EXPECT_THAT(doubts("conf.1 --anisotropy 3.5"), testing::ElementsAre("other_anisotropy"));
  EXPECT_THAT(doubts("conf.1"), testing::ElementsAre("anisotropy", "stated_anisotropy"));
  EXPECT_THAT(doubts(rough + "--anisotropy 4.3"), testing::ElementsAre("missing_anisotropy"));
}

TEST_F(OtherActions, AreRecordedInReferences) {
  here.succeed("regress mine --record " + rough + "--kappa 0.2 --order 2 --dilution probe1" + as_flags(full));
  EXPECT_TRUE(here.succeed("regress mine").at("passed"));
  const std::filesystem::path file = here / "mine/rough_4x4x4x4.reference.json";
  write_bytes(file, replaced(read_bytes(file), "\"0.14\"", "\"0.13\""));
  EXPECT_EQ(here.attempt("regress mine").status, 1);
}

TEST_F(OtherActions, ShipInRunFilesThatRaiseNoQuestion) {
  const auto settings_of = [](const std::string& name) {
    return read_run_file(FUGACITY_DATA_DIR "/runs/" + name).at(0);
  };
  const Settings gen2 = settings_of("fastsum_gen2.toml");
  const Settings stout = settings_of("stout_clover.toml");
  EXPECT_TRUE(doubts_about_action(gen2).empty());
  EXPECT_TRUE(doubts_about_action(stout).empty());

  const nlohmann::json gluons = reference().at("gluons");
  EXPECT_THAT(gen2.hmc().gauge,
              testing::FieldsAre(gluons.at("beta").get<double>(), gluons.at("c1").get<double>(),
                                 gluons.at("tadpole").get<double>(), gluons.at("anisotropy").get<double>()));
  Settings exact = gen2;
  const nlohmann::json quarks = reference().at("quarks").at(1).at("action");
  for (const auto& [key, value] : quarks.items()) assign(exact, key, replaced(value.dump(), "\"", ""));
  EXPECT_TRUE(same_ensemble(exact.couplings(), gen2.couplings()));
  EXPECT_NEAR(stout.hmc().gauge.beta * stout.hmc().gauge.weights().space_plaquette, 6.2, 1e-5);
}

}  // namespace
}  // namespace fugacity
