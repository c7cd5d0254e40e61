// Errors are compared with the scatter over seeds. 400 seeds know a scatter to 3.5 %, or somewhat worse if it has
// heavy tails, and the bounds are about four times that.
#include <gtest/gtest.h>

#include <map>

#include "host/analysis/taylor/noise_variance.hpp"
#include "host/analysis/taylor/partition_function.hpp"
#include "tests/host/analysis/synthetic.hpp"

namespace fugacity::synthetic {
namespace {

constexpr int kSeeds = 400;
constexpr double kScatterTolerance = 0.15;
using Samples = std::map<std::string, std::vector<double>>;

TEST(Errors, MatchTheScatterOfNoisyAutocorrelatedEnsembles) {
  Samples values, errors;
  for (int seed = 0; seed < kSeeds; ++seed) {
    Random random(seed);
    const auto ensemble = noisy_ensemble(random, gauge_traces(random, 400, 4, 1.0, 0.7), {4, 1.0, 2, 1.0});
    const EnsembleResult result = analyze(ensemble, {}).at(0);
    for (const auto& entry : result.coefficients) {
      values[entry.coefficient.name].push_back(entry.estimate.value);
      errors[entry.coefficient.name].push_back(entry.estimate.error.value());
    }
  }
  for (const auto& [name, sample] : values) {
    EXPECT_NEAR(root_mean_square(errors[name]) / standard_deviation(sample), 1, kScatterTolerance) << name;
  }
  // ⟨D_2⟩ + ⟨D_1²⟩ = 3 - 1.
  const double exact_c2 = 4.0 / (2 * 4 * 6 * 8) * 2;
  int covered = 0;
  for (int seed = 0; seed < kSeeds; ++seed) covered += std::abs(values["c2"][seed] - exact_c2) < errors["c2"][seed];
  EXPECT_NEAR(covered, 0.68 * kSeeds, 0.09 * kSeeds);
  EXPECT_NEAR(mean(values["c2"]), exact_c2, 4 * standard_deviation(values["c2"]) / std::sqrt(kSeeds));
}

TEST(Errors, SplitIntoTheScatterFromNoiseAndTheScatterFromGaugeFields) {
  Samples noise_shifts, exact_values, noise_parts, gauge_parts;
  for (int seed = 0; seed < kSeeds; ++seed) {
    Random random(seed);
    const std::vector<Traces> traces = gauge_traces(random, 300, 4, 1.0);
    const EnsembleResult exact = analyze(exact_ensemble(traces), {}).at(0);
    const EnsembleResult noisy = analyze(noisy_ensemble(random, traces, {4, 0.7, 2, 0.7}), {}).at(0);
    for (const std::string name : {"c2", "c4", "c2_isospin", "c4_isospin"}) {
      ASSERT_EQ(coefficient(exact, name).budget.value().noise, 0);
      const auto& [definition, estimate, budget] = coefficient(noisy, name);
      ASSERT_NEAR(std::hypot(budget.value().noise, budget->gauge) / estimate.error.value(), 1, 1e-12);
      exact_values[name].push_back(coefficient(exact, name).estimate.value);
      noise_shifts[name].push_back(estimate.value - exact_values[name].back());
      noise_parts[name].push_back(budget->noise);
      gauge_parts[name].push_back(budget->gauge);
    }
  }
  for (const auto& [name, shifts] : noise_shifts) {
    EXPECT_NEAR(root_mean_square(noise_parts[name]) / root_mean_square(shifts), 1, kScatterTolerance) << name;
    EXPECT_NEAR(root_mean_square(gauge_parts[name]) / standard_deviation(exact_values[name]), 1, kScatterTolerance)
        << name;
  }
}

// With few replicas and no gauge fluctuations, products of noise with noise make up most of the variance.
TEST(Errors, NoiseVarianceHoldsAtEighthOrderWithMixedReplicaCounts) {
  constexpr int kSeedsWithPrediction = 40;
  const std::vector<Coefficient> coefficients = taylor_coefficients(Extents(), 8);
  const std::vector<Traces> traces(100, Traces{0, 3, 0, 1, 0, 1, 0, 1});
  Samples values, predicted;
  for (int seed = 0; seed < kSeeds; ++seed) {
    Random random(seed);
    std::vector<Measurement> ensemble = noisy_ensemble(random, traces, {12, 1.0, 4, 0.5});
    for (std::size_t i = 0; i < ensemble.size(); i += 2) ensemble[i].tiers[0].replicas.resize(8);
    const PartitionFunction z(ensemble, 8);
    const auto estimates = z.estimate(std::vector{100}, [&](const Series& ln_z) {
      std::vector<double> all;
      for (const Coefficient& entry : coefficients) all.push_back(dot(entry.weights, ln_z));
      return all;
    });
    for (std::size_t i = 0; i < estimates.size(); ++i) values[coefficients[i].name].push_back(estimates[i].value);
    if (seed >= kSeedsWithPrediction) continue;
    const auto variances = noise_variances(ensemble, z.weights(), coefficients).value();
    for (std::size_t i = 0; i < variances.size(); ++i) predicted[coefficients[i].name].push_back(variances[i].total);
  }
  for (const auto& [name, sample] : values) {
    EXPECT_NEAR(std::sqrt(mean(predicted[name])) / standard_deviation(sample), 1, kScatterTolerance) << name;
  }
}

TEST(Errors, AdviceNamesTheSourceThatDominates) {
  const auto advice = [](const TwoTiers& noise) {
    Random random(5);
    const EnsembleResult result = analyze(noisy_ensemble(random, gauge_traces(random, 300, 4, 1.0), noise), {}).at(0);
    return coefficient(result, "c2").budget.value().tier_to_improve();
  };
  EXPECT_EQ(advice({4, 0.2, 2, 0.2}), std::nullopt);
  EXPECT_EQ(advice({4, 5.0, 2, 0.2}), 0U);
  EXPECT_EQ(advice({4, 0.2, 2, 9.0}), 1U);
}

}  // namespace
}  // namespace fugacity::synthetic
