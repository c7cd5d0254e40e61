// Densities and windows, from the command line.
#include <gmock/gmock.h>

#include "host/io/hdf5/hdf5.hpp"
#include "host/io/hdf5/measurement_file.hpp"
#include "host/observables/condensate/condensate.hpp"
#include "host/observables/condensate/scalar_moments.hpp"
#include "host/observables/lines/local_lines.hpp"
#include "tests/apps/program.hpp"

namespace fugacity {
namespace {

Measurement first_measurement(const std::filesystem::path& path) {
  return read_measurement(find_measurement_files(path).at(0));
}

TEST(WindowsRun, GoFromARunFileToTheReport) {
  const Workplace here;
  here.write_tiny_run("window = 2\n");
  const std::string run = "run run.toml -o run --lattice 8x4x4x4 --trajectories 24 --order 2";
  here.expect_error(run + " --window 5", 2, "at most 4");
  here.expect_error(run + " --window some", 2, "auto, off or a number");
  const auto fixed = here.succeed(run).at("ensembles").at(0);
  EXPECT_EQ(fixed.at("windows").at("c2").at("flags").at(0), "fixed");
  EXPECT_TRUE(exists(here / "run/report/tables/windows.csv"));
  EXPECT_THAT(read_bytes(here / "run/report/index.html"), testing::HasSubstr("window-c2"));

  const auto automatic = here.succeed(run + " --window auto").at("ensembles").at(0);
  const auto windows = automatic.at("windows").at("c2");
  EXPECT_EQ(automatic.at("window_configurations"), 24);
  EXPECT_EQ(windows.at("by_window").at(1).at("value"), fixed.at("c2").at("value"));
  EXPECT_EQ(windows.at("whole_volume"), here.succeed("analyze run --window off").at("ensembles").at(0).at("c2"));
  EXPECT_LE(windows.at("truncation"), automatic.at("c2").at("error"));
  here.expect_error("analyze run --window 5", 2, "windows up to 4");

  here.succeed("pack run -o small.h5");
  here.succeed("pack run -o whole.h5 --densities");
  EXPECT_THAT(first_measurement(here / "small.h5").tiers.at(0).densities, testing::IsEmpty());
  EXPECT_EQ(first_measurement(here / "whole.h5").tiers.at(1).densities,
            first_measurement(here / "run").tiers.at(1).densities);
  EXPECT_EQ(here.succeed("analyze small.h5").at("ensembles").at(0).at("windows"), automatic.at("windows"));
}

TEST(WindowsRun, KeepTheirDensitiesWhateverIsAddedLater) {
  const Workplace here;
  const std::string measure =
      "measure \"$DATA/reference/rough_4x4x4x4.nersc\" --beta 2 --kappa 0.11 --dilution probe1 ";
  here.succeed(measure + "-o once --noise 4 --kappa-strange 0.1 --quenched-strange");
  here.succeed(measure + "-o steps --noise 2");
  EXPECT_EQ(first_measurement(here / "steps").boxes.value().order, 2);
  here.succeed(measure + "-o steps --noise 4");
  here.succeed(measure + "-o steps --noise 4 --flow 0.1");
  here.succeed(measure + "-o steps --noise 4 --kappa-strange 0.1 --quenched-strange");
  EXPECT_EQ(first_measurement(here / "steps").boxes.value().order, 4);
  EXPECT_EQ(first_measurement(here / "steps").strange_tiers.at(0).densities.size(), 4);
  EXPECT_EQ(here.results("steps"), here.results("once"));

  here.succeed(measure + "-o plain --noise 2 --no-densities");
  here.succeed(measure + "-o plain --noise 4");
  EXPECT_FALSE(first_measurement(here / "plain").boxes);

  const std::filesystem::path file = find_measurement_files(here / "once").at(0);
  hdf5::Group root = hdf5::read_file(file);
  root.groups["boxes"].attributes["largest_window"] = std::int64_t{1};
  hdf5::write_file(file, root);
  here.expect_error("analyze once", 2, "boxes/moments");
}

TEST(WindowsRun, GiveTheLinesAndTheCondensateTheSameProductsInAnyOrder) {
  const Workplace here;
  here.succeed(
      "generate --lattice 14x4x4x4 --beta 6 --kappa 0 --thermalize 3 --trajectories 1 --save-every 1 -o fields");
  const std::string measure =
      "measure fields --kappa 0.1 --csw 1 --dilution probe1 --condensate-dilution probe1 --condensate ";
  here.succeed(measure + "-o once --order 2 --noise 3 --condensate-noise 3 --correlators --threads 2");
  const Measurement once = first_measurement(here / "once");
  EXPECT_EQ(once.local_lines.products.size(), 2);
  EXPECT_EQ(once.condensate.light.boxes.at(0).size(), kScalarMoments);

  here.succeed(measure + "-o steps --order 0 --condensate-noise 2 --correlators");
  EXPECT_EQ(first_measurement(here / "steps").condensate.light.boxes.at(0).size(), kVarianceMoments);
  here.succeed(measure + "-o steps --order 2 --noise 2 --condensate-noise 2 --correlators");
  here.succeed(measure + "-o steps --order 2 --noise 2 --condensate-noise 3");
  here.succeed(measure + "-o steps --order 2 --noise 3 --condensate-noise 3");
  here.succeed(measure + "-o steps --order 0 --condensate-noise 3 --correlators");
  EXPECT_EQ(here.results("steps"), here.results("once"));

  here.succeed(measure + "-o plain --order 0 --no-densities --correlators --gauge-tol 1e-15");
  EXPECT_THAT(first_measurement(here / "plain").condensate.light.densities, testing::IsEmpty());
  here.succeed(measure + "-o plain --order 2 --noise 2 --correlators");
  EXPECT_EQ(first_measurement(here / "plain").local_lines.replicas, 2);
  EXPECT_LE(first_measurement(here / "plain").lines.value().divergence, 1e-15);
  EXPECT_THAT(here.succeed("analyze once --window 2").at("ensembles").at(0).at("notes").dump(),
              testing::HasSubstr("the window is fixed at"));

  here.succeed("pack once -o small.h5");
  const Measurement packed = first_measurement(here / "small.h5");
  EXPECT_THAT(packed.condensate.light.densities, testing::IsEmpty());
  EXPECT_EQ(packed.condensate.light.boxes, once.condensate.light.boxes);
  EXPECT_EQ(packed.local_lines.products, once.local_lines.products);
}

}  // namespace
}  // namespace fugacity
