#include <gmock/gmock.h>

#include <numbers>

#include "tests/host/analysis/physical_models.hpp"

namespace fugacity::synthetic {
namespace {

TEST(HeavyQuarks, FitsReturnKnownCoefficientsWithinTheirErrors) {
  std::map<std::string, std::vector<double>> pulls;
  for (int seed = 0; seed < 40; ++seed) {
    Random random(seed);
    const HeavyQuarks result =
        analyze(screened_ensemble(random, 1000, 1), {.bin_size = 50}).front().heavy_quarks.value();
    const auto add_pull = [&](const std::string& name, const Estimate& found, double truth) {
      pulls[name].push_back((found.value - truth) / found.error.value());
    };
    for (const auto& [quantity, truth] : kTrueScreening) {
      for (const int channel : {0, 2, 3}) {
        if (quantity != "alpha1" || channel > 0)
          add_pull(quantity + std::to_string(channel), result.fit(channel, quantity).estimate, truth);
      }
    }
    const auto [ln0, ln1, ln2] = kLoopLogarithm;
    add_pull("l1", result.polyakov[1], std::exp(ln0) * ln1);
    add_pull("l2", result.polyakov[2], std::exp(ln0) * (ln2 + ln1 * ln1 / 2));
    // The furthest point has V = 0 to within its noise.
    for (int n = 0; n < 3; ++n) add_pull("far" + std::to_string(n), result.channels[3].back().v[n], 0);
    EXPECT_GT(result.fit(0, "mD2").systematic, 0);
    EXPECT_GT(result.fit(0, "mD2").chi2_per_dof, 0);
  }
  for (const auto& [name, values] : pulls) {
    EXPECT_NEAR(mean(values), 0, 3.5 / std::sqrt(40)) << name;
    EXPECT_NEAR(root_mean_square(values), 1, 0.45) << name;
  }
}

TEST(HeavyQuarks, SayWhyAResultIsMissing) {
  Random random(1);
  std::vector<Measurement> ensemble = screened_ensemble(random, 40, 1);
  const auto notes_of = [&](const AnalysisOptions& options) { return analyze(ensemble, options).front().notes; };
  AnalysisOptions narrow;
  narrow.screening_ranges[0] = {1.2, 1.3};
  const HeavyQuarks few = analyze(ensemble, narrow).front().heavy_quarks.value();
  EXPECT_THAT(few.fit(0, "alpha0").remark, testing::HasSubstr("only 1 distances"));
  EXPECT_THAT(few.fit(3, "alpha1").remark, testing::HasSubstr("needs alpha0"));
  EXPECT_TRUE(few.fit(0, "mD2").estimate.error);

  narrow.screening_ranges[0] = {0.75, 1.5};
  std::vector<Measurement> drowned = ensemble;
  for (Measurement& m : drowned) m.lines->channels[2][7] *= 1 + 0.5 * std::normal_distribution<double>()(random);
  EXPECT_THAT(analyze(drowned, narrow).front().heavy_quarks.value().fit(2, "alpha0").remark,
              testing::HasSubstr("no signal"));

  ensemble[3].lines.reset();
  EXPECT_THAT(notes_of({}), testing::Contains(testing::HasSubstr("only 39 configurations")));
  for (Measurement& m : ensemble) {
    m.beta = 1.8;
    m.quark = {0.141139, 1.6038};
  }
  EXPECT_THAT(notes_of({}), testing::Contains(testing::HasSubstr("T/T_pc = 0.93 is confined")));
  const HeavyQuarks confined = analyze(ensemble, {}).front().heavy_quarks.value();
  EXPECT_TRUE(confined.fits.empty() && std::isnan(confined.channels[0][0].v[0].value) &&
              confined.channels[0][0].bare.error);
}

TEST(HeavyQuarks, FitsStayClearOfPeriodicImages) {
  Random random(1);
  std::vector<Measurement> ensemble = screened_ensemble(random, 1000, 1);
  for (Measurement& m : ensemble) m.extents = Extents(12, 12, 12, 4);
  const HeavyQuarks result = analyze(ensemble, {.bin_size = 50}).front().heavy_quarks.value();
  EXPECT_EQ(result.fit(0, "mD0").range, FitRange(0.8, 1.125));
  EXPECT_THAT(result.fit(0, "alpha2").remark, testing::HasSubstr("small lattice"));
  EXPECT_EQ(result.fit(0, "mD2").remark, "");
}

TEST(HeavyQuarks, PerturbationTheoryFollowsTheTwoLoopCoupling) {
  const PerturbativeScreening at = perturbative_screening(2, 2);
  const double logarithm = std::log(std::pow(4 * std::numbers::pi * 171 / 261, 2));
  EXPECT_NEAR(16 * std::pow(std::numbers::pi, 2) / at.coupling, 29.0 / 3 * logarithm + 230.0 / 29 * std::log(logarithm),
              1e-12);
  EXPECT_NEAR(at.md0 * at.md0, 4 * at.coupling / 3, 1e-12);
  EXPECT_NEAR(at.md2 / at.md0, 3 / (8 * std::pow(std::numbers::pi, 2)), 1e-15);
}

}  // namespace
}  // namespace fugacity::synthetic
