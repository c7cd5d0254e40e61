// Windows for the disconnected parts of the condensate, on gases with known cumulants.
#include <gmock/gmock.h>

#include "host/analysis/windows/window_results.hpp"
#include "host/observables/condensate/condensate.hpp"
#include "host/observables/condensate/scalar_moments.hpp"
#include "tests/host/analysis/coverage.hpp"
#include "tests/host/analysis/local_models.hpp"

namespace fugacity::synthetic {
namespace {

CondensateResult condensate_with(const std::vector<Measurement>& chain, const std::string& window) {
  AnalysisOptions options;
  options.windows.window = window;
  return analyze(chain, options).front().condensate.light.value_or(CondensateResult{});
}

/// The disconnected susceptibility and the second derivative.
std::array<double, 2> exact_disconnected_parts(const LocalModel& model, const Measurement& any) {
  double variance = 0;
  double derivative = any.condensate.light.mean().second_derivative;
  for (const Gas& gas : model.gases) {
    const double sources = gas.density * model.extents.spatial_volume();
    variance += sources * (1 - gas.density) * gas.condensate * gas.condensate;
    derivative += sources * (1 - gas.density) * gas.condensate * (gas.traces[1] - gas.traces[0] * gas.traces[0]) -
                  2 * sources * gas.condensate_slope * gas.traces[0];
  }
  const double factor = condensate_per_trace(any.couplings(), Flavour::light);
  return {factor * factor * model.extents.volume() * variance, factor * derivative / std::pow(model.extents[kTime], 2)};
}

TEST(CondensateWindows, ThatHoldEverythingGiveTheWholeVolumeAtAnyTheta) {
  const LocalModel model{.gases = {{.density = 0.2}}, .extents = {4, 4, 4, 4}, .order = 2, .has_condensate = true};
  for (const double theta : {0.0, 0.3}) {
    Random random(4);
    std::vector<Measurement> chain = model.draw(random, 12);
    std::vector<double> means(kScalarMoments);
    for (Measurement& own : chain) {
      own.quark.imaginary_mu = theta;
      own.boxes.reset();
      const std::vector<double>& whole = own.condensate.light.boxes.back();
      for (std::size_t k = 0; k < means.size(); ++k) means[k] += whole[k] / 12;
    }
    const std::array cumulants = scalar_cumulants(means, theta == 0);
    const EnsembleResult result = analyze(chain, {.bin_size = 1, .bias_correction = false}).front();
    const CondensateResult found = result.condensate.light.value_or(CondensateResult{});
    const double factor = condensate_per_trace(result.parameters, Flavour::light);
    EXPECT_NEAR(found.second_derivative.value,
                factor * (cumulants[scalar_term::pairs] + cumulants[scalar_term::triples] - 7) / 16, 1e-7);
    // The result of the whole volume has no bias of order 1 / configurations.
    EXPECT_NEAR(found.disconnected.value / (factor * factor * 256 * cumulants[scalar_term::variance]), 12.0 / 11, 0.01);
  }
}

TEST(CondensateWindows, GainAndSayWhereTheyComeFrom) {
  const LocalModel model{
      .gases = {{.length = 0.5, .density = 0.01}}, .extents = {24, 24, 16, 4}, .order = 2, .has_condensate = true};
  Random random(5);
  std::vector<Measurement> chain = model.draw(random, 80);
  const std::array exact = exact_disconnected_parts(model, chain.front());
  const CondensateResult cut = condensate_with(chain, "auto");
  const CondensateResult whole = condensate_with(chain, "off");
  EXPECT_NEAR(cut.disconnected.value, exact[0], 3 * cut.disconnected.error.value());
  EXPECT_NEAR(cut.second_derivative.value, exact[1], 3 * cut.second_derivative.error.value());
  EXPECT_NEAR(cut.susceptibility.value, cut.disconnected.value + cut.connected.value, 1e-9);
  EXPECT_GT(whole.disconnected.error, 1.4 * cut.disconnected.error.value());
  EXPECT_GT(whole.second_derivative.error, 1.4 * cut.second_derivative.error.value());
  EXPECT_EQ(whole.window + whole.derivative_window, 0);
  EXPECT_EQ(condensate_with(chain, "3").window, 3);

  for (Measurement& own : std::span(chain).first(20)) own.condensate.light.boxes.clear();
  EXPECT_THAT(analyze(chain, {}).front().notes,
              testing::Contains(testing::HasSubstr("susceptibility has a window, from the 60")));
  for (Measurement& own : std::span(chain).first(41)) own.condensate.light.boxes.clear();
  EXPECT_EQ(condensate_with(chain, "auto").disconnected.value, whole.disconnected.value);
}

// In the second model the condensate has a slow mode that the traces do not show.
TEST(CoverageOfWindows, HoldsForTheCondensate) {
  const Gas only_condensate{.length = 1.5, .density = 0.01, .traces = {0, 0}, .condensate_slope = 0};
  const Gas light{.length = 0.5, .density = 0.01};
  for (const std::vector<Gas>& gases : {std::vector{Gas{.density = 0.01}}, std::vector{light, only_condensate}}) {
    const LocalModel model{.gases = gases, .order = 2, .persistence = 1.0 / 3, .has_condensate = true};
    std::array<Coverage, 2> all;
    for (int seed = 0; seed < 30 * coverage_factor(); ++seed) {
      Random random(seed);
      const std::vector<Measurement> chain = model.draw(random, 100);
      const CondensateResult found = condensate_with(chain, "auto");
      all[0].add(found.disconnected, exact_disconnected_parts(model, chain.front())[0]);
      all[1].add(found.second_derivative, exact_disconnected_parts(model, chain.front())[1]);
    }
    all[0].expect_honest("disconnected", coverage_factor() < 5 ? 2 : 0, 1);
    all[1].expect_honest("second_derivative", coverage_factor() < 5 ? 2 : 0, 1);
  }
}

}  // namespace
}  // namespace fugacity::synthetic
