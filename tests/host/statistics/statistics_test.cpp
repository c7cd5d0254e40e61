#include <gtest/gtest.h>

#include "host/statistics/autocorrelation.hpp"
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
