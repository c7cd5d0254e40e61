// The equation of state at finite μ within windows, on gases whose ln Z is known in closed form.
#include <gmock/gmock.h>

#include "host/analysis/windows/window_results.hpp"
#include "host/products/box_moments.hpp"
#include "host/products/box_ratios.hpp"
#include "host/products/phase_moments.hpp"
#include "tests/host/analysis/coverage.hpp"
#include "tests/host/analysis/local_models.hpp"

namespace fugacity::synthetic {
namespace {

/// At μ_q / T = 1 a source has θ = 1.5 and F = -0.6, which is too much for the series to order 4.
const LocalModel kLargeCharges{.gases = {{.length = 0.4, .density = 0.01, .traces = {6, -20, 2, -3}}},
                               .extents = {12, 12, 8, 4},
                               .order = 4,
                               .noise = 0.1,
                               .persistence = 1.0 / 3,
                               .has_ratios = true};

const std::vector<ResummedPoint>& resummed_points(const EnsembleResult& result) { return result.windows.resummed; }

/// Δp / T⁴, n_q / T³ and χ_q / T².
std::array<double, 3> exact_derivatives(const LocalModel& model, double mu) {
  constexpr double kStep = 1e-3;
  const auto [below, at, above] = std::array{model.delta_p(mu - kStep), model.delta_p(mu), model.delta_p(mu + kStep)};
  return {at, (above - below) / (2 * kStep), (above - 2 * at + below) / (kStep * kStep)};
}

TEST(BoxRatios, AreThoseOfTheWholeVolumeForABoxThatHoldsAllDensities) {
  Random random(3);
  const LocalModel model{
      .gases = {{.density = 0.3, .traces = {3, 4, 2, -3, 5, 6}}}, .extents = {4, 4, 4, 4}, .noise = 1};
  for (const bool is_quenched : {false, true}) {
    Measurement own = model.draw(random, 1, true).front();
    own.quark.kappa_strange = 0.12;
    own.quark.is_strange_quenched = is_quenched;
    own.strange_tiers = model.draw(random, 1, true).front().tiers;
    for (Tier& tier : own.strange_tiers) std::tie(tier.flavour, tier.flavours) = std::pair(Flavour::strange, 1);
    // A window of 3 takes the whole of every axis.
    const BoxMoments boxes{6, 3, std::vector<double>(12), {}};
    const std::vector<double> ratios = box_ratios(own, boxes).back();
    for (std::size_t k = 0; k < kRatioMus.size(); ++k) {
      const std::complex<double> expected = std::exp(phase_moments(own, 6, kRatioMus.at(k)).log_ratio);
      EXPECT_NEAR(ratios[k], expected.real(), 1e-5 * std::abs(expected)) << kRatioMus.at(k);
    }
  }
}

TEST(Resummation, HoldsWhereTheSeriesAndTheWholeVolumeFail) {
  Random random(1);
  const EnsembleResult result = analyze(kLargeCharges.draw(random, 200), {.mus = {0.1, 0.5, 0.9, 1.4, 1.7}}).front();
  ASSERT_EQ(resummed_points(result).size(), 4);
  EXPECT_THAT(result.notes, testing::Contains(testing::HasSubstr("resummation is left out above mu_q/T = 1.6")));
  for (const ResummedPoint& point : resummed_points(result)) {
    const std::array exact = exact_derivatives(kLargeCharges, point.mu);
    const std::array found{point.delta_p, point.n_q, point.chi_q};
    for (std::size_t k = 0; k < found.size(); ++k)
      EXPECT_NEAR(found.at(k).value, exact.at(k), 3 * found.at(k).error.value()) << point.mu << ' ' << k;
    EXPECT_EQ(point.flags.empty(), point.mu < 1) << point.mu;
  }
  const ResummedPoint& far = resummed_points(result)[3];
  const TaylorPoint& series = result.taylor.points[3];
  EXPECT_GT(std::abs(series.n_q.value - exact_derivatives(kLargeCharges, far.mu)[1]), 3 * series.n_q.error.value());
  EXPECT_NEAR(far.delta_p.value, series.delta_p.value + far.remainder.value, 1e-12);
  EXPECT_THAT(result.gaussian[3].direct.flags, testing::Contains("overlap"));
  // The remainder begins at the first order that the series lacks.
  EXPECT_LT(std::abs(resummed_points(result)[0].remainder.value),
            1e-4 * resummed_points(result)[0].chi_q.error.value());
}

TEST(Resummation, SaysWhyItIsLeftOutOrDoubtful) {
  Random random(2);
  LocalModel model = kLargeCharges;
  model.extents = {8, 8, 8, 4};
  model.order = 6;
  model.noise = 1;
  std::vector<Measurement> chain = model.draw(random, 40);
  const auto notes_with = [&](const AnalysisOptions& options) { return analyze(chain, options).front().notes; };
  const auto lacks_ratios = testing::Contains(testing::HasSubstr("not all boxes have ratios"));
  EXPECT_THAT(notes_with({.order = 4, .mus = {0.5}}), lacks_ratios);
  const EnsembleResult result = analyze(chain, {.mus = {0.2, 1.6}}).front();
  EXPECT_THAT(resummed_points(result).at(0).flags, testing::IsEmpty());
  EXPECT_THAT(resummed_points(result).at(1).flags, testing::IsSupersetOf({"overlap", "noise"}));
  chain.back().boxes.value().ratios.clear();
  EXPECT_THAT(notes_with({.mus = {0.5}}), lacks_ratios);
}

// On chains of 60 configurations with τ_int = 1.
TEST(CoverageOfWindows, HoldsAtFiniteMu) {
  std::map<std::string, Coverage> all;
  for (int seed = 0; seed < 30 * coverage_factor(); ++seed) {
    Random random(seed);
    const EnsembleResult result = analyze(kLargeCharges.draw(random, 60), {.mus = {0.6, 1, 1.4}}).front();
    for (const ResummedPoint& point : resummed_points(result)) {
      const std::array exact = exact_derivatives(kLargeCharges, point.mu);
      all[fmt::format("delta_p at {}", point.mu)].add(point.delta_p, exact[0], !point.flags.empty());
      all[fmt::format("chi_q at {}", point.mu)].add(point.chi_q, exact[2], !point.flags.empty());
    }
  }
  for (const auto& [name, own] : all) own.expect_honest(name, coverage_factor() < 5 ? 2 : 0, 1);
  EXPECT_GT(all.at("delta_p at 1").given, 20 * coverage_factor());
}

}  // namespace
}  // namespace fugacity::synthetic
