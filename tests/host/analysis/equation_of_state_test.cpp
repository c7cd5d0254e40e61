#include <gmock/gmock.h>

#include <iostream>
#include <numeric>

#include "host/analysis/thermodynamics/isotherm.hpp"
#include "host/products/products.hpp"
#include "tests/host/analysis/synthetic.hpp"
#include "tests/support/property.hpp"

namespace fugacity::synthetic {
namespace {

using testing::Contains;
using testing::IsEmpty;

/// Gaussian D_1 and D_2, and a gauge action that is correlated with D_2. ln Z is then a polynomial of order 4.
/// μ is μ_q / T, and the traces are given in the same unit.
struct Model {
  static constexpr double kVolume = 4 * 6 * 8 / 64.0;
  static constexpr double kActionWidth = 50;  ///< Of 6 N_site P.
  static constexpr double kActionCorrelation = 0.8;
  double d1_width = 0.8;
  double d2_mean = 20;
  double d2_width = 1.2;
  double d4 = 24;
  double noise = 0.7;
  int configurations = 400;
  double autocorrelation = 0.4;
  double c1 = GaugeAction{}.c1;
  /// Makes D_1 from a normal variable and from the one of D_2.
  std::function<double(double, double)> d1_shape = [](double normal, double) { return normal; };

  [[nodiscard]] double best_shift(double mu) const {
    return -kActionCorrelation * d2_width * mu * mu / 2 / kActionWidth;
  }

  /// The k-th derivative of Δp / T⁴ at β + shift.
  [[nodiscard]] double exact(int k, double mu, double shift = 0) const {
    const double second = d2_mean - d1_width * d1_width + shift * kActionWidth * kActionCorrelation * d2_width;
    return (second / 2 * taylor_weight(2, k, mu) + (d4 / 24 + d2_width * d2_width / 8) * taylor_weight(4, k, mu)) /
           kVolume;
  }

  [[nodiscard]] std::vector<Measurement> draw(int seed) const {
    Random random(seed);
    const auto history = [&] { return markov_history(random, configurations, autocorrelation); };
    const std::vector<double> a = history(), b = history(), c = history(), d = history();
    std::vector<Measurement> all;
    for (int i = 0; i < configurations; ++i) {
      const Traces first{d1_width * d1_shape(a[i], b[i]), d2_mean, 0, 0};
      const Traces rest{0, d2_width * b[i], 0, d4};
      all.push_back(measurement(i, {noisy_tier(random, first, 8, noise), noisy_tier(random, rest, 4, noise, 2)}));
      for (Tier& tier : all.back().tiers) {
        for (Traces& replica : tier.replicas) {
          for (int n = 1; n <= 4; ++n) replica[n - 1] *= std::pow(4, n);
        }
      }
      const double p = 2 + kActionWidth * (kActionCorrelation * b[i] + 0.6 * c[i]) / (6 * 4 * 6 * 8 * 4);
      all.back().c1 = c1;
      all.back().gauge.rectangle = 0.3 + 0.05 * d[i];
      all.back().gauge.plaquette = (p - 2 * c1 * all.back().gauge.rectangle) / (1 - 8 * c1);
    }
    return all;
  }

  [[nodiscard]] GaussianPoint point(double mu, PhaseAnsatz ansatz = PhaseAnsatz::moments) const {
    return analyze(draw(1), {.bin_size = configurations / 20, .mus = {mu}, .phase_ansatz = ansatz})
        .at(0)
        .gaussian.at(0);
  }
};

// 300 seeds know a coverage to 2.7 %, and the bound is 3.3 times that.
TEST(EquationOfState, RecoversAKnownPartitionFunctionWithHonestErrors) {
  constexpr int kTrials = 300;
  constexpr double kMu = 0.9;
  const Model model;
  const double shift = model.best_shift(kMu);
  // The parabola through the window takes up this much of the third derivative.
  const double window_bias = model.exact(3, kMu) / 6 * 0.002125;
  std::map<std::string, std::vector<double>> deviations, errors;
  int flagged = 0;
  for (int seed = 0; seed < kTrials; ++seed) {
    const EnsembleResult result = analyze(model.draw(seed), {.mus = {kMu}}).at(0);
    const auto record = [&](const std::string& name, const Estimate& estimate, double exact) {
      deviations[name].push_back(estimate.value - exact);
      errors[name].push_back(estimate.error.value());
    };
    const auto record_all = [&](const std::string& method, const auto& point, double at_shift, double n_bias) {
      record(method + " delta_p", point.delta_p, model.exact(0, kMu, at_shift));
      record(method + " n_q", point.n_q, model.exact(1, kMu, at_shift) + n_bias);
      record(method + " chi_q", point.chi_q, model.exact(2, kMu, at_shift));
    };
    const GaussianPoint& point = result.gaussian.at(0);
    record_all("taylor", result.taylor.points.at(0), 0, 0);
    record_all("shifted", point.shifted, shift, window_bias);
    record_all("unshifted", point.unshifted, 0, window_bias);
    record_all("direct", point.direct, 0, window_bias);
    record("beta shift", point.beta_shift, shift);
    record("theta2", point.subtracted.theta2, std::pow(model.d1_width * kMu, 2));
    record("radius", result.taylor.radii.at(0).from_pressure, std::sqrt(12 * model.exact(2, 0) / model.exact(4, 1)));
    flagged += !point.shifted.flags.empty();
  }
  for (const auto& [name, deviation] : deviations) {
    double covered = 0;
    for (int seed = 0; seed < kTrials; ++seed)
      covered += std::abs(deviation[seed]) < errors[name][seed] ? 1.0 / kTrials : 0;
    const double bias = mean(deviation) / standard_deviation(deviation);
    std::cout << name << ": coverage " << covered << ", bias " << bias << " standard deviations\n";
    EXPECT_NEAR(covered, 0.68, 0.09) << name;
    EXPECT_NEAR(bias, 0, 4 / std::sqrt(kTrials)) << name;
  }
  EXPECT_LT(flagged, 0.1 * kTrials);
}

// Appendix B: the only change through μ⁴ is that 3 ⟨⟨θ²⟩_F²⟩ stands for ⟨θ⁴⟩. This holds within one noisy sample.
TEST(EquationOfState, GaussianMethodEqualsTheTaylorSeriesThroughFourthOrder) {
  Model model;
  model.d1_shape = [](double normal, double d2) { return normal * std::exp(0.2 * d2); };
  const EnsembleResult result =
      analyze(model.draw(2), {.bin_size = 40, .mus = {0.04, 0.08}, .bias_correction = false}).at(0);
  std::vector<double> remainders;
  for (std::size_t k = 0; k < 2; ++k) {
    const GaussianPoint& point = result.gaussian[k];
    std::vector<double> widths;
    for (const double f : point.f) widths.push_back(std::exp(point.x1.value + point.x2.value * f));
    const double replaced = (3 * std::pow(root_mean_square(widths), 2) - point.subtracted.theta4.value) / 24;
    const double difference = point.unshifted.delta_p.value - result.taylor.points[k].delta_p.value;
    remainders.push_back(difference - replaced / Model::kVolume);
    EXPECT_NEAR(remainders.back() / std::pow(point.mu, 4), 0, 1e-4);
  }
  EXPECT_NEAR(remainders[1] / remainders[0], 64, 2);
}

TEST(EquationOfState, TaylorPointsAreSumsOfTheCoefficients) {
  Random random(3);
  const EnsembleResult result = analyze(exact_ensemble(gauge_traces(random, 40, 8, 1.0)), {.mus = {1e-3, 10}}).at(0);
  const auto c = [&](const std::string& name) { return coefficient(result, name).estimate.value; };
  const TaylorPoint& far = result.taylor.points[1];
  EXPECT_NEAR(far.chi_isospin.value,
              2 * c("c2_isospin") + 12e2 * c("c4_isospin") + 30e4 * c("c6_isospin") + 56e6 * c("c8_isospin"), 1e-11);
  EXPECT_NEAR(far.n_q.value, 20 * c("c2") + 4e3 * c("c4") + 6e5 * c("c6") + 8e7 * c("c8"), 1e-11);
  ASSERT_EQ(result.taylor.radii.size(), 3U);
  EXPECT_NEAR(result.taylor.radii[2].from_susceptibility.value, std::sqrt(std::abs(30 * c("c6") / (56 * c("c8")))),
              1e-10);
  // At μ = 1 the last term is 12 % of the first in Δp, and 73 % in χ_q.
  const TaylorPoint at_one = analyze(Model().draw(1), {.mus = {1}}).at(0).taylor.points[0];
  EXPECT_THAT(at_one.flags, IsEmpty());
  EXPECT_THAT(at_one.chi_flags, Contains("truncation"));
  const auto at_one_half = [](int order) {
    return analyze(Model().draw(1), {.order = order, .mus = {0.5}}).at(0).taylor.points[0];
  };
  EXPECT_THAT(at_one_half(4).chi_flags, IsEmpty());
  EXPECT_THAT(at_one_half(2).flags, Contains("truncation"));
}

// In a gas of baryons Δp is cosh 3μ - 1. Its last term at order 6 exceeds the one before only from μ = 1.83 on, where
// the series is a quarter too low.
TEST(EquationOfState, TaylorSeriesAreFlaggedBeforeTheyAreFarOff) {
  std::vector<double> mus;
  for (int step = 1; step <= 20; ++step) mus.push_back(0.1 * step);
  for (const int order : {4, 6, 8}) {
    Traces traces(order);
    Isotherm isotherm{{Jet{}}};
    for (int n = 2; n <= order; n += 2) {
      traces[n - 1] = Model::kVolume * std::pow(3 * 4, n);
      isotherm.coefficients.push_back({1 / std::tgamma(n + 1), 0, 0});
    }
    const EnsembleResult result = analyze(exact_ensemble(std::vector(20, traces)), {.mus = mus}).at(0);
    for (const TaylorPoint& point : result.taylor.points) {
      const double mu_baryon = 3 * point.mu;
      const double missed = std::abs(point.delta_p.value + 1 - std::cosh(mu_baryon));
      const double relative = missed / (std::cosh(mu_baryon) - 1);
      const bool is_flagged = !point.flags.empty();
      EXPECT_TRUE(is_flagged ? relative > 0.005 : relative < 0.05) << order << " " << point.mu;
      EXPECT_EQ(isotherm.is_truncated(mu_baryon), is_flagged) << order << " " << point.mu;
      EXPECT_TRUE(!point.chi_flags.empty() || std::abs(point.chi_q.value / (9 * std::cosh(mu_baryon)) - 1) < 0.05);
    }
  }
}

// With only D_1 and D_2, the series of products.hpp holds the same powers of θ and F.
TEST(PhaseMoments, AreAveragesOverDistinctReplicas) {
  EXPECT_TRUE(holds([](unsigned seed) {
    Random random(seed);
    std::vector tiers{noisy_tier(random, {1, 2, 0, 0}, 4 + seed % 3, 1), noisy_tier(random, {-2, 1, 0, 0}, 5, 2)};
    const auto series = [&](double d1_factor, double d2_factor) {
      std::vector scaled = tiers;
      for (Tier& tier : scaled) {
        for (Traces& replica : tier.replicas) replica = {d1_factor * replica[0], d2_factor * replica[1], 0, 0};
      }
      return std::pair(phase_moments(measurement(0, scaled), 4, 4.0), determinant_ratio(scaled, Series(4)));
    };
    const PhaseMoments m = series(1, 1).first;
    const Series theta_alone = series(2, 0).second;
    RC_ASSERT(std::abs(m.theta2 - 2 * theta_alone(2, 0)) < 1e-10);
    RC_ASSERT(std::abs(m.theta4 - 24 * theta_alone(4, 0)) < 1e-10);
    RC_ASSERT(std::abs(m.f2 - 2 * series(0, 2).second(4, 0)) < 1e-10);
    RC_ASSERT(std::abs(m.theta4 / 24 - m.theta2_f / 2 + m.f2 / 2 - series(2, 2).second(4, 0)) < 1e-10);
  }));
}

TEST(GaussianMethod, FindsTheDependenceOfThePhaseOnF) {
  Model model;
  model.configurations = 4000;
  model.noise = 0.1;
  model.d1_shape = [](double normal, double d2) { return normal * std::exp(0.15 * d2); };
  const double x2 = 0.3 / (model.d2_width / 2);
  for (const PhaseAnsatz ansatz : {PhaseAnsatz::moments, PhaseAnsatz::paper}) {
    const GaussianPoint point = model.point(1, ansatz);
    EXPECT_TRUE(point.x2.is_resolved(6));
    EXPECT_NEAR(point.x2.value, x2, 3 * point.x2.error.value());
    EXPECT_NEAR(point.x1.value, std::log(0.64) - x2 * 11, 3 * point.x1.error.value());
    EXPECT_NEAR(point.subtracted.slope.value, x2 * 0.64 * std::exp(0.045), 3 * point.subtracted.slope.error.value());
  }
}

TEST(GaussianMethod, FlagsAPhaseThatIsNotGaussian) {
  Model model;
  model.d1_width = 1.5;
  EXPECT_THAT(model.point(1).shifted.flags, IsEmpty());
  model.d1_shape = [](double normal, double) { return std::copysign(1.0, normal); };
  const GaussianPoint two_peaks = model.point(1);
  EXPECT_THAT(two_peaks.shifted.flags, Contains("non_gaussian"));
  EXPECT_NEAR(two_peaks.subtracted.r.value, -1.5 * 1.5 / 6, 3 * two_peaks.subtracted.r.error.value());
  model.d1_shape = [](double normal, double) { return normal * std::abs(normal); };
  EXPECT_THAT(model.point(1).shifted.flags, Contains(testing::AnyOf("non_gaussian", "r_uncertain")));
}

TEST(GaussianMethod, FlagsPoorOverlapAndTheSignProblem) {
  Model model;
  model.d2_width = 15;
  EXPECT_THAT(model.point(1).shifted.flags, Contains("overlap"));
  EXPECT_THAT(model.point(0.2).shifted.flags, IsEmpty());
  model = {.d1_width = 3};
  const GaussianPoint wide = model.point(1);
  EXPECT_THAT(wide.direct.flags, Contains("overlap"));
  EXPECT_THAT(wide.shifted.flags, testing::Not(Contains("overlap")));
  EXPECT_NEAR(wide.unshifted.delta_p.value, model.exact(0, 1), 3 * wide.unshifted.delta_p.error.value());
}

TEST(GaussianMethod, SurvivesWeightsBeyondTheRangeOfDoublesAndAPhaseLostInNoise) {
  const Model model{.d1_width = 0, .d2_mean = 1e5, .noise = 3.5, .c1 = -1.0 / 12};
  const GaussianPoint point = model.point(0.6);
  EXPECT_TRUE(std::isnan(point.x1.value));
  EXPECT_TRUE(point.naive.theta2.is_resolved(10));
  EXPECT_NEAR(point.unshifted.delta_p.value, model.exact(0, 0.6), 3 * point.unshifted.delta_p.error.value());
  EXPECT_NEAR(point.beta_shift.value, model.best_shift(0.6), 3 * point.beta_shift.error.value());
  EXPECT_THAT(model.point(1).direct.flags, Contains("noise"));
}

TEST(GaussianMethod, GivesFAloneForOneConfiguration) {
  const GaussianPoint point = analyze(exact_ensemble({{0, 32, 0, 0}}), {.mus = {0.5}}).at(0).gaussian.at(0);
  EXPECT_NEAR(point.shifted.ln_z[kWindowCentre].value, 0.25, 1e-14);
  EXPECT_NEAR(point.shifted.chi_q.value, 2 / Model::kVolume, 1e-11);
  EXPECT_THAT(point.shifted.flags, Contains("no_error"));
}

}  // namespace
}  // namespace fugacity::synthetic
