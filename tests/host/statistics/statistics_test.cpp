#include <gtest/gtest.h>

#include "host/statistics/autocorrelation.hpp"
#include "host/statistics/drift.hpp"
#include "host/statistics/fits.hpp"
#include "host/statistics/jackknife.hpp"
#include "tests/host/analysis/synthetic.hpp"

namespace fugacity::synthetic {
namespace {

TEST(Bins, CoverEverySampleAndKeepChainsApart) {
  EXPECT_EQ(cut_into_bins(std::vector{11, 2, 6}, 3), (std::vector{4, 4, 3, 2, 3, 3}));
}

TEST(Jackknife, GivesTheStandardErrorOfAMean) {
  Random random(9);
  const std::vector<double> history = markov_history(random, 25, 0);
  const Estimate estimate = binned_mean(history, std::vector(25, 1));
  EXPECT_NEAR(estimate.value, mean(history), 1e-14);
  EXPECT_NEAR(estimate.error.value(), standard_deviation(history) / 5, 1e-14);
  EXPECT_FALSE(binned_mean(history, std::vector{9, 8, 8}).error);
}

// The squared error is a quadratic form, so its expectation for white noise is the sum over unit vectors.
TEST(Jackknife, HasAnUnbiasedVarianceWithVeryUnequalBins) {
  double expected_variance = 0;
  for (int i = 0; i < 20; ++i) {
    std::vector<double> unit(20);
    unit[i] = 1;
    expected_variance += std::pow(binned_mean(unit, std::vector{12, 1, 5, 2}).error.value(), 2);
  }
  EXPECT_NEAR(expected_variance, 1.0 / 20, 1e-14);
}

TEST(Jackknife, EvaluatesTheFunctionWithinEachSample) {
  const std::vector<std::vector<double>> samples{{1, 2}, {2, 4}, {5, 10}, {7, 14}};
  const auto estimates = jackknife(samples, std::vector(4, 1), [](std::span<const double> means) {
    return std::vector{means[1] / means[0], std::log(means[0])};
  });
  EXPECT_NEAR(estimates[0].error.value(), 0, 1e-14);
  const std::vector left_out{std::log(14 / 3.0), std::log(13 / 3.0), std::log(10 / 3.0), std::log(8 / 3.0)};
  EXPECT_NEAR(estimates[1].error.value(), 1.5 * standard_deviation(left_out), 1e-14);
}

TEST(Autocorrelation, RecoversTheTimeOfAMarkovProcess) {
  Random random(10);
  for (const double correlation : {0.0, 0.5, 0.9}) {
    const double exact = (1 + correlation) / (2 * (1 - correlation));
    const std::vector<double> history = markov_history(random, 200000, correlation);
    EXPECT_NEAR(integrated_autocorrelation_time(history, std::vector{150000, 50000}) / exact, 1, 0.12);
  }
}

// The numbers are those of pyerrors 2.17.0, from Obs([history], ["e"]).gamma_method(S=2).
TEST(Autocorrelation, AgreesWithPyerrors) {
  struct Case {
    int length;
    double correlation, error, tau, tau_error;
    std::size_t window;
  };
  for (const Case& expected : {Case{500, 0.5, 0.0280934823384, 1.70703233956, 0.436985231436, 10},
                               Case{1000, 0.8, 0.0506193706714, 5.44853439691, 1.63719133034, 30},
                               Case{5000, 0.95, 0.0744742077945, 16.4348693889, 4.06751009044, 98}}) {
    std::minstd_rand random(1);
    std::vector<double> history(expected.length);
    double x = 0;
    for (double& value : history) {
      value = x = expected.correlation * x + static_cast<double>(random()) / std::minstd_rand::modulus - 0.5;
    }
    const Autocorrelation result = gamma_method(history, std::vector{expected.length});
    EXPECT_NEAR(result.mean.error.value(), expected.error, 1e-11);
    EXPECT_NEAR(result.tau_int.value, expected.tau, 1e-9);
    EXPECT_NEAR(result.tau_int.error.value(), expected.tau_error, 1e-9);
    EXPECT_EQ(result.rho.size(), expected.window + 1);
  }
}

TEST(Drift, IsRareInEquilibriumAndFoundAfterAColdStart) {
  int false_alarms = 0;
  int found = 0;
  for (int seed = 0; seed < 200; ++seed) {
    Random random(seed);
    std::vector<double> history = markov_history(random, 400, 0.7);
    false_alarms += drifts(history);
    for (int i = 0; i < 400; ++i) history[i] += 20 * std::exp(-i / 30.0);
    const int cut = cut_that_ends_drift(history).value();
    found += cut >= 20 && cut <= 120;
  }
  EXPECT_LE(false_alarms, 2);
  EXPECT_GE(found, 195);
}

TEST(Fits, RecoverExactCurves) {
  const std::vector x{1.5, 1.6, 1.8, 1.85, 2.1, 2.4};
  const auto cubic = [](double t) { return 1 - 2 * t + 0.5 * t * t + 0.3 * t * t * t; };
  std::vector<double> y(x.size());
  std::ranges::transform(x, y.begin(), cubic);
  EXPECT_NEAR(fit_polynomial(x, y, 3)[2], 0.5, 1e-10);
  EXPECT_NEAR(spline_value(x, y, 1.93), cubic(1.93), 1e-12);
  EXPECT_NEAR(spline_value(x, y, 1.4), cubic(1.5) - 0.1 * (-2 + 1.5 + 0.9 * 1.5 * 1.5), 1e-12);
  EXPECT_NEAR(spline_value(std::vector{1.0, 3.0}, std::vector{2.0, 6.0}, 3.5), 7, 1e-12);

  const auto decay = [&](std::span<const double> p, std::span<double> residuals) {
    for (std::size_t i = 0; i < x.size(); ++i) residuals[i] = std::exp(p[0] + p[1] * x[i]) - 3 * std::exp(-x[i]);
  };
  EXPECT_NEAR(least_squares(decay, 6, {0, 0}).value()[1], -1, 1e-9);
  EXPECT_FALSE(least_squares([](auto, std::span<double> residual) { residual[0] = kUndefined; }, 1, {0}));
}

TEST(Jackknife, GivesNoErrorIfASampleIsUndefined) {
  const auto estimates = jackknife(std::vector(4, 2), [](Omission omission) {
    return std::vector{omission.first == 6 ? kUndefined : 1.0, 1.0 * omission.first};
  });
  EXPECT_FALSE(estimates[0].error);
  EXPECT_TRUE(estimates[1].error);
}

TEST(Autocorrelation, IsOneHalfWithoutPairsOrFluctuations) {
  EXPECT_EQ(integrated_autocorrelation_time(std::vector{1.0, 2.0, 3.0, 4.0, 5.0, 6.0}, std::vector(6, 1)), 0.5);
  EXPECT_EQ(integrated_autocorrelation_time(std::vector(50, 0.1), std::vector{50}), 0.5);
}

TEST(Autocorrelation, SetsABinSizeThatLeavesEnoughBins) {
  EXPECT_EQ(automatic_bin_size(0.5, 1000), 1);
  EXPECT_EQ(automatic_bin_size(3, 1000), 30);
  EXPECT_EQ(automatic_bin_size(3, 100), 12);
  EXPECT_EQ(automatic_bin_size(3, 5), 1);
}

}  // namespace
}  // namespace fugacity::synthetic
