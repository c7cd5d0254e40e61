// The tuning on chains whose ΔH is drawn from a model, so that the best plan is known.
#include <gmock/gmock.h>

#include <random>

#include "host/hmc/step_tuning.hpp"

namespace fugacity {
namespace {

HmcSettings with_free_choice() {
  HmcSettings settings;
  settings.gauge.beta = 2.4;
  settings.quark = {0.133395, 1.382};
  settings.thermalize = 200;
  settings.automatic = {true, true, true, true};
  return settings;
}

/// A chain whose ΔH is drawn from a model. `quark_width` is its width in one step on 16³×4, and each shift with a
/// time scale leaves a ninth of that. The shared shift leaves a good quarter. Without the former, every fifth
/// trajectory below `stable_steps` has a spike.
struct ModelChain {
  double quark_width;
  int stable_steps = 0;
  Extents extents{16, 16, 16, 4};

  [[nodiscard]] double width(const HmcSettings& tuned) const {
    const int shifts = tuned.scales_of_terms().back();
    const double quarks =
        tuned.has_shared_shift() ? std::hypot(6, 0.28 * quark_width) : quark_width / std::pow(9, shifts);
    const int gauge_steps = tuned.integrator.gauge_steps << shifts;
    const double gauge_width = tuned.integrator.gauge.order == 2
                                   ? 13.2 / std::pow(gauge_steps, 2)
                                   : 11 / std::pow(gauge_steps * gauge_steps * tuned.steps.value(), 2);
    return std::hypot(quarks, gauge_width) / std::pow(tuned.steps.value(), 2) * std::sqrt(extents.volume() / 16384.0);
  }

  /// The settings of six periods after the thermalisation.
  [[nodiscard]] std::vector<HmcSettings> production(const HmcSettings& settings, std::uint64_t seed = 7) const {
    std::mt19937_64 generator(seed);
    std::vector<TrajectoryRecord> history;
    std::vector<HmcSettings> production;
    for (int n = 0; n < settings.thermalize + 6 * kStepPeriod; ++n) {
      const HmcSettings tuned = tuned_settings(settings, extents, history);
      const int steps = tuned.steps.value();
      const double smooth = std::normal_distribution(std::pow(width(tuned), 2) / 2, width(tuned))(generator);
      history.push_back(
          {.steps = steps,
           .delta_h = tuned.scales_of_terms().back() == 0 && steps < stable_steps && n % 5 == 0 ? 50 : smooth,
           .gauge = {},
           .gauge_steps = tuned.integrator.gauge_steps});
      history.back().tuned_gauge_gradient = tuned.integrator.gauge.order == 4;
      history.back().set_tuned_shifts(tuned.hasenbusch_shifts);
      if (n >= settings.thermalize) production.push_back(tuned);
    }
    return production;
  }
};

std::vector<HmcSettings> production_of(const HmcSettings& settings, double quark_width, int stable_steps = 0) {
  return ModelChain{quark_width, stable_steps}.production(settings);
}

TEST(StepTuning, FindsTheTargetFromEitherSide) {
  // ΔH is Gaussian with σ = 0.507 (20 / steps)², which gives 80 % at 20 steps.
  std::mt19937_64 generator(4);
  for (int steps : {3, 100}) {
    std::vector<TrajectoryRecord> history;
    for (int n = 0; n < 200; ++n) {
      const double sigma = 0.507 * std::pow(20.0 / steps, 2);
      history.push_back({steps, std::normal_distribution(sigma * sigma / 2, sigma)(generator), true, {}});
      steps = tuned_steps(history, 2, 0.8);
    }
    EXPECT_NEAR(steps, 20, 2);
  }
}

TEST(StepTuning, LandsOnItsAimAlsoWhereOneStepMoreChangesMuchAndThenOnlyRepeats) {
  for (const Extents& extents : {Extents(8, 8, 8, 4), Extents(16, 16, 16, 4)}) {
    for (const double quark_width : {6, 9, 14, 25, 45, 70, 110}) {
      const ModelChain chain{quark_width, 0, extents};
      const std::vector<HmcSettings> production = chain.production(with_free_choice(), std::lround(quark_width));
      double acceptance = 0;
      for (std::size_t n = 0; n < production.size(); ++n) {
        acceptance += std::erfc(chain.width(production[n]) / std::sqrt(8.0)) / production.size();
        EXPECT_EQ(production[n].steps, production[n % kStepPeriod].steps);
        EXPECT_EQ(production[n].integrator.gauge_steps, production.front().integrator.gauge_steps);
        EXPECT_EQ(production[n].hasenbusch_shifts, production.front().hasenbusch_shifts);
      }
      EXPECT_NEAR(acceptance, 0.81, 0.05) << extents.to_string() << " " << quark_width;
    }
  }
}

TEST(StepTuning, SpendsGaugeStepsWhereTheGaugeForceLimits) {
  for (const HmcSettings& tuned : production_of(with_free_choice(), 6)) {
    EXPECT_THAT(tuned.steps.value(), testing::AnyOf(3, 4));
    EXPECT_EQ(tuned.integrator.gauge_steps, 2);
    EXPECT_THAT(tuned.hasenbusch_shifts, testing::IsEmpty());
    EXPECT_DOUBLE_EQ(tuned.integrator.force_solver.tolerance, 1e-4);
    EXPECT_EQ(tuned.action_solver.tolerance, 1e-8);
  }
}

TEST(StepTuning, TakesForceGradientsForTheGaugeForceOnlyWhereThatLimits) {
  HmcSettings settings = with_free_choice();
  settings.automatic.gauge_gradient = true;
  for (const HmcSettings& tuned : production_of(settings, 6)) {
    EXPECT_EQ(tuned.integrator.gauge.name, "force-gradient");
    EXPECT_EQ(tuned.integrator.gauge_steps, 1);
  }
  for (const HmcSettings& tuned : production_of(settings, 110)) EXPECT_EQ(tuned.integrator.gauge.name, "omf2");
}

TEST(StepTuning, SplitsAnActionWithSpikesThatMoreStepsDoNotCure) {
  EXPECT_THAT(production_of(with_free_choice(), 20).back().scales_of_terms(), testing::Each(0));
  EXPECT_THAT(production_of(with_free_choice(), 20, 100).back().hasenbusch_shifts, testing::ElementsAre(0.1));
}

TEST(StepTuning, SplitsThatOfHeavierQuarksOnOneTimeScale) {
  HmcSettings settings = with_free_choice();
  settings.quark.kappa_strange = 0.13;
  for (const HmcSettings& tuned : production_of(settings, 40)) {
    EXPECT_THAT(tuned.hasenbusch_shifts, testing::ElementsAre(kSharedShift));
    EXPECT_THAT(tuned.scales_of_terms(), testing::ElementsAre(0, 0, 0));
  }
  settings.automatic.hasenbusch = false;
  settings.hasenbusch_shifts = {kSharedShift};
  EXPECT_THAT(settings.scales_of_terms(), testing::ElementsAre(0, 1, 1));
}

TEST(StepTuning, SplitsTheActionOfLightQuarks) {
  for (const HmcSettings& tuned : production_of(with_free_choice(), 110)) {
    EXPECT_THAT(tuned.hasenbusch_shifts, testing::ElementsAre(0.1));
    EXPECT_NEAR(tuned.steps.value(), 5, 1);
    EXPECT_EQ(tuned.integrator.gauge_steps, 1);
  }
}

TEST(StepTuning, SplitsThatOfTheLightestTwiceAndKeepsTheirStepsShortAndForcesTight) {
  for (const HmcSettings& tuned : production_of(with_free_choice(), 300)) {
    EXPECT_THAT(tuned.hasenbusch_shifts, testing::ElementsAre(0.02, 0.15));
    EXPECT_EQ(tuned.steps.value(), 4) << "three would reach the acceptance";
    EXPECT_DOUBLE_EQ(tuned.integrator.force_solver.tolerance, 2.5e-5);
  }
}

TEST(StepTuning, AvoidsStepsThatGaveSpikes) {
  HmcSettings settings = with_free_choice();
  settings.automatic.hasenbusch = false;
  EXPECT_GE(production_of(settings, 6, 7).back().steps.value(), 7);
}

TEST(StepTuning, KeepsWhatWasGiven) {
  HmcSettings settings = with_free_choice();
  settings.automatic = {};
  settings.integrator.gauge_steps = 3;
  settings.integrator.force_solver.tolerance = 1e-7;
  settings.action_solver.tolerance = 1e-11;
  const HmcSettings tuned = production_of(settings, 600).back();
  EXPECT_THAT(tuned.hasenbusch_shifts, testing::IsEmpty());
  EXPECT_EQ(tuned.integrator.gauge_steps, 3);
  EXPECT_EQ(tuned.integrator.force_solver.tolerance, 1e-7);
  EXPECT_EQ(tuned.action_solver.tolerance, 1e-11);

  settings = with_free_choice();
  settings.steps = 40;
  const HmcSettings fine = production_of(settings, 600).back();
  EXPECT_EQ(fine.steps, 40);
  EXPECT_THAT(fine.hasenbusch_shifts, testing::IsEmpty());
  EXPECT_DOUBLE_EQ(fine.integrator.force_solver.tolerance, 1e-6);
}

}  // namespace
}  // namespace fugacity
