#include <gmock/gmock.h>

#include "host/statistics/autocorrelation.hpp"
#include "host/statistics/checks/fit_checks.hpp"
#include "host/statistics/distributions.hpp"
#include "host/statistics/quadratic_error.hpp"
#include "host/statistics/sampling.hpp"
#include "tests/host/analysis/synthetic.hpp"

namespace fugacity::synthetic {
namespace {

TEST(Distributions, HaveTheirClosedForms) {
  const double one_sigma = std::erf(std::sqrt(0.5));
  EXPECT_NEAR(student_factor(1), std::tan(std::numbers::pi * one_sigma / 2), 1e-12);
  EXPECT_NEAR(student_factor(1e9), 1, 1e-8);
  EXPECT_NEAR(chi2_probability(3, 2), std::exp(-1.5), 1e-14);
  EXPECT_EQ(chi2_probability(1e-25, 20000), 1);
  EXPECT_TRUE(std::isnan(chi2_probability(3, 0)));
}

// The square of the mean has the bias variance / n, and no higher terms.
TEST(Sampling, RemovesTheBiasOfOrderOneOverN) {
  Random random(1);
  const std::vector<double> history = markov_history(random, 50, 0);
  const Sampling::Analysis square = [&](Omission out) { return std::vector{std::pow(mean_of(history)(out)[0], 2)}; };
  const double plain = std::pow(mean(history), 2);
  EXPECT_NEAR(Sampling({50}, 0.5).estimate(square)[0].value, plain - std::pow(standard_deviation(history), 2) / 50,
              1e-14);
  EXPECT_NEAR(Sampling({50}, 0.5, {.bias_correction = false}).estimate(square)[0].value, plain, 1e-14);
}

TEST(Sampling, IsTheLargerOfTwoErrorsTimesStudentsFactorUnlessBinsAreGiven) {
  Random random(2);
  const std::vector<double> history = markov_history(random, 64, 0.6);
  const Autocorrelation gamma = gamma_method(history, std::vector{64});
  const double by_bins = binned_mean(history, std::vector(8, 8)).error.value();
  const double factor = student_factor(64.0 / static_cast<double>(2 * gamma.rho.size() - 1));
  EXPECT_NEAR(Sampling({64}, 2).mean(history).error.value(), factor * std::max(by_bins, gamma.mean.error.value()),
              1e-13);
  EXPECT_EQ(Sampling({64}, 2, {.bin_size = 8}).mean(history).error, by_bins);
}

TEST(Sampling, CountsSeparateChainsAsIndependentHoweverSlowTheyAre) {
  EXPECT_EQ(Sampling({60}, 10).shortfall(), 9);
  EXPECT_EQ(Sampling(std::vector(12, 5), 10).shortfall(), 0);
  EXPECT_EQ(Sampling({51, 1, 1, 1, 1, 1, 1, 1, 1, 1}, 10).shortfall(), 9);
  EXPECT_EQ(Sampling({60}, 1).shortfall(), 0);
  EXPECT_EQ(Sampling({60}, 1).for_tails().shortfall(), 2);
  std::vector<bool> first_tenth(200);
  std::fill_n(first_tenth.begin(), 20, true);
  const Sampling part = Sampling({200}, 2).restricted_to(first_tenth);
  EXPECT_EQ(part.shortfall(), 5);
  EXPECT_EQ(part.bins().size(), 10U);
}

TEST(Sampling, TakesTheErrorOfASlowModeFromItsOwnHistory) {
  Random random(3);
  const std::vector<double> history = markov_history(random, 400, 0);
  const Estimate found = Sampling({400}, 0.5, {}, {{history, 4, 8}}).mean(history);
  EXPECT_NEAR(found.error.value(), std::sqrt(2 * 8 * 4 / 400.0), 0.01);
  const std::vector<double> unrelated = markov_history(random, 400, 0);
  EXPECT_NEAR(Sampling({400}, 0.5, {}, {{history, 4, 8}}).mean(unrelated).error.value(), 0.05, 0.02);
}

TEST(Autocorrelation, OfAThinnedChainFollowsFromTheWholeOne) {
  Random random(4);
  const Autocorrelation whole = gamma_method(markov_history(random, 400000, 0.8), std::vector{400000});
  const double rho = std::pow(0.8, 5);
  EXPECT_NEAR(thinned_autocorrelation_time(whole, 5), (1 + rho) / (1 - rho) / 2, 0.03);
}

TEST(GaussianFluctuations, GiveTheErrorOfAVarianceAndOfACovariance) {
  constexpr int kLength = 100000;
  Random random(5);
  const std::array histories{markov_history(random, kLength, 0.3), markov_history(random, kLength, 0.7)};
  const auto error_of = [&](int first, int second) {
    Estimate estimate{0, 0.0};
    GaussianFluctuations(histories, Sampling({kLength}, 3)).raise_error(estimate, [&](int m, int n) {
      return (m == first && n == second ? 1.0 : 0.0) + (m == second && n == first ? 1.0 : 0.0);
    });
    return estimate.error.value() * std::sqrt(kLength);
  };
  EXPECT_NEAR(error_of(1, 1), std::sqrt(2 * 1.49 / 0.51), 0.06);
  EXPECT_NEAR(error_of(0, 1), std::sqrt(1.21 / 0.79), 0.03);

  // At imaginary μ the two families may be one and the same, and their covariance then has the error of a variance.
  Estimate covariance{0, 0.0};
  GaussianFluctuations(std::array{histories[1], histories[1]}, Sampling({kLength}, 3), false)
      .raise_error(covariance, [](int m, int n) { return m != n ? 1.0 : 0.0; });
  EXPECT_NEAR(covariance.error.value() * std::sqrt(kLength), std::sqrt(2 * 1.49 / 0.51), 0.06);
}

TEST(FitChecks, NameWhatTheDataDoNotSupport) {
  const FitOutcome sound{{{1, 0.1}, 1, 0}, 1.2, 5, {0.05, 0.1}};
  const auto doubt_if = [&](const std::function<void(FitOutcome&)>& change) {
    FitOutcome fit = sound;
    change(fit);
    return doubt_about_fit(fit);
  };
  EXPECT_EQ(doubt_about_fit(sound), "");
  EXPECT_THAT(doubt_if([](auto& fit) { fit.dof = 0; }), testing::HasSubstr("test the form"));
  EXPECT_THAT(doubt_if([](auto& fit) { fit.chi2_per_dof = 5; }), testing::HasSubstr("poor fit"));
  EXPECT_THAT(doubt_if([](auto& fit) { fit.range_shift = {0.12, 0.02}; }), testing::HasSubstr("where its fit begins"));
  EXPECT_THAT(doubt_if([](auto& fit) { fit.value.bias = 0.07; }), testing::HasSubstr("bias"));
  EXPECT_THAT(doubt_if([](auto& fit) { fit.value.estimate.shortfall = 4; }), testing::HasSubstr("4 times as long"));
}

TEST(Estimate, SaysBesideItsNumberThatTheChainIsShortAndStillBindsAsTwoNames) {
  const Estimate estimate{1.23456, 0.0057, 3};
  EXPECT_EQ(estimate_text(estimate.times(2)), "2.469 +- 0.011 [3x too short]");
  const auto [value, error] = estimate;
  EXPECT_EQ(std::pair(value, error), std::pair(1.23456, std::optional(0.0057)));
}

}  // namespace
}  // namespace fugacity::synthetic
