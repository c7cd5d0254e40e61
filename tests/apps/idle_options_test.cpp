// Options that have no effect, or no value.
#include <gmock/gmock.h>

#include "tests/apps/program.hpp"

namespace fugacity {
namespace {

using testing::HasSubstr;

TEST(IdleOptions, GetAWarningAndOthersNone) {
  const Workplace here;
  const std::string quenched = "generate --lattice 4x4x4x4 --beta 2.4 --kappa 0 --thermalize 10 --trajectories 1 ";
  EXPECT_THAT(here.attempt(quenched + "--csw 1 -o a").err, HasSubstr("--csw has no effect"));
  EXPECT_THAT(here.attempt(quenched + "--steps 4 --acceptance 0.9 -o b").err, HasSubstr("--acceptance has no effect"));
  const std::string measure = "measure a --order 0 --flow 0.05 --stout-steps 2 ";
  EXPECT_THAT(here.attempt(measure + "-o t").err, HasSubstr("--stout-steps has no effect"));
  EXPECT_THAT(here.attempt("analyze t --meson-range 1 3").err, HasSubstr("--meson-range has no effect"));
  const std::string messages = here.attempt(measure + "--tol 1e-8 --noise 3 --chain mine -o v").err +
                               here.attempt("analyze \"$DATA/sample\" --r0-fm 0.47").err;
  for (const std::string flag : {"--tol", "--noise", "--chain", "--r0-fm"})
    EXPECT_THAT(messages, HasSubstr(flag + " has no effect"));
  EXPECT_EQ(occurrences(here.attempt(measure + "--wilson-loops -o u").err, "warning"), 0);

  // Stored settings spell out every default.
  here.write_tiny_run("name = 'e'\nflow_step = 0.1\n");
  EXPECT_EQ(occurrences(here.attempt("run run.toml -o out").err, "has no effect"), 1);
  EXPECT_EQ(occurrences(here.attempt("run out/e/settings.toml -o out --flow 0.1").err, "has no effect"), 0);
}

TEST(IdleOptions, AnEmptyValueIsRefusedAndAListMayHaveBrackets) {
  const Workplace here;
  const std::string generate = "generate --lattice 4x4x4x4 --beta 2.4 --kappa 0.11 --thermalize 1 --trajectories 1 ";
  for (const char* const empty : {"--imaginary-mu ''", "--seed=", "--max-time ''"})
    here.expect_error(generate + "-o a " + empty, 2, "has an empty value");
  here.expect_error("analyze \"$DATA/sample\" ''", 2, "empty");
  EXPECT_EQ(here.succeed(generate + "--hasenbusch '[]' -o a").at("hasenbusch"), nlohmann::json::array());
  EXPECT_EQ(here.succeed(generate + "--hasenbusch '[0.1, 0.5]' -o b").at("hasenbusch"), nlohmann::json({0.1, 0.5}));
  EXPECT_EQ(here.succeed("analyze \"$DATA/sample\" --mu '[0.2, 0.4]'"),
            here.succeed("analyze \"$DATA/sample\" --mu 0.2,0.4"));
}

}  // namespace
}  // namespace fugacity
