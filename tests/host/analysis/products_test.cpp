#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <bit>

#include "host/products/products.hpp"
#include "tests/host/analysis/synthetic.hpp"

namespace fugacity::synthetic {
namespace {

/// A power series in t, along the ray (μ_u, μ_d, μ_s) = (up, down, strange) t.
using RaySeries = std::array<std::complex<double>, kMaxSeriesOrder + 1>;
struct Ray {
  double up = 1;
  double down = 1;
  double strange = 1;
};

RaySeries times(const RaySeries& a, const RaySeries& b) {
  RaySeries product{};
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t j = 0; i + j < a.size(); ++j) product[i + j] += a[i] * b[j];
  }
  return product;
}

RaySeries logarithm_on_ray(const Traces& replica, Ray ray) {
  RaySeries series{};
  for (int n = 1; n <= std::ssize(replica); ++n) {
    series[n] = derivative(replica, n) * (std::pow(ray.up, n) + std::pow(ray.down, n)) / (2 * std::tgamma(n + 1));
  }
  return series;
}

/// Σ_k (the average product of k distinct replicas) / k!, by visiting every subset.
RaySeries brute_force_exponential(const std::vector<Traces>& replicas, Ray ray) {
  std::vector<RaySeries> products(1U << replicas.size(), RaySeries{1});
  std::vector<double> subsets_of_size(replicas.size() + 1);
  for (unsigned subset = 0; subset < products.size(); ++subset) {
    ++subsets_of_size[std::popcount(subset)];
    if (subset == 0) continue;
    products[subset] =
        times(products[subset & (subset - 1)], logarithm_on_ray(replicas[std::countr_zero(subset)], ray));
  }
  RaySeries sum{};
  for (unsigned subset = 0; subset < products.size(); ++subset) {
    const int size = std::popcount(subset);
    for (std::size_t n = 0; n < sum.size(); ++n) {
      sum[n] += products[subset][n] / (subsets_of_size[size] * std::tgamma(size + 1));
    }
  }
  return sum;
}

/// The largest relative difference between the product rule and brute force, over all orders.
double mismatch_with_brute_force(const std::vector<Tier>& tiers, int order, Ray ray) {
  RaySeries expected{1};
  for (const Tier& tier : tiers) {
    const auto replicas = tier.exact ? std::vector(order, tier.replicas.front()) : tier.replicas;
    expected = times(expected, brute_force_exponential(replicas, ray));
  }
  const Series ratio = determinant_ratio(tiers, Series(order));
  double worst = 0;
  for (int n = 0; n <= order; ++n) {
    std::complex<double> term = 0;
    for (int d = 0; d <= n; ++d) term += ratio(n - d, d) * std::pow(ray.up, n - d) * std::pow(ray.down, d);
    term *= std::pow(std::complex<double>(0, -1), n);
    worst = std::max(worst, std::abs(term - expected[n]) / (1e-3 + std::abs(expected[n])));
  }
  return worst;
}

TEST(Products, EqualBruteForceForOneAndTwoTiersAtEighthOrder) {
  Random random(1);
  const Traces traces = gauge_traces(random, 1, 8, 1.0).front();
  const Tier first = noisy_tier(random, traces, 10, 2.0);
  const Tier rest = noisy_tier(random, traces, 4, 2.0, 2);
  // Nine rays fix all nine terms of degree 8.
  for (int step = -4; step <= 4; ++step) {
    EXPECT_LT(mismatch_with_brute_force({first}, 8, {1, step / 4.0}), 1e-10);
    EXPECT_LT(mismatch_with_brute_force({first, rest}, 8, {1, step / 4.0}), 1e-10);
  }
}

TEST(Products, EqualBruteForceWithAStrangeQuark) {
  Random random(2);
  const Traces traces = gauge_traces(random, 1, 8, 1.0).front();
  std::vector tiers{noisy_tier(random, traces, 8, 2.0), noisy_tier(random, traces, 9, 1.0),
                    noisy_tier(random, traces, 4, 1.0, 2)};
  for (Tier& tier : std::span(tiers).subspan(1)) {
    tier.flavours = 1;
    tier.flavour = Flavour::strange;
  }
  const FlavourSeries ratio = determinant_ratio(tiers, FlavourSeries());
  const Series tied = determinant_ratio(tiers, Series());
  std::uniform_real_distribution<double> uniform(-1, 1);
  for (int turn = 0; turn < 50; ++turn) {
    const double down = uniform(random);
    const Ray ray{1, down, turn % 2 == 0 ? uniform(random) : (1 + down) / 2};
    // One flavour of D_n is two of D_n / 2.
    RaySeries expected = brute_force_exponential(tiers[0].replicas, ray);
    for (const Tier& tier : std::span(tiers).subspan(1))
      expected = times(expected, brute_force_exponential(tier.replicas, {ray.strange, ray.strange}));
    RaySeries found{};
    RaySeries found_tied{};
    for (const auto& [u, d, s] : FlavourSeries::powers_up_to(8)) {
      const auto unit =
          std::pow(std::complex<double>(0, -1), u + d + s) * std::pow(ray.down, d) * std::pow(ray.strange, s);
      found.at(u + d + s) += unit * ratio(u, d, s);
      if (s == 0) found_tied.at(u + d) += unit * tied(u, d);
    }
    for (int n = 0; n <= 8; ++n) {
      EXPECT_LT(std::abs(found.at(n) - expected.at(n)), 1e-10);
      EXPECT_LT(std::abs((turn % 2 == 1 ? found_tied : found).at(n) - expected.at(n)), 1e-10);
    }
  }
}

TEST(Products, EqualBruteForceForAnyMixOfTiers) {
  rc::detail::TestParams parameters;
  parameters.seed = 1;
  const auto property = [] {
    Random random(*rc::gen::arbitrary<std::uint64_t>());
    const auto pick = [](int low, int high) { return *rc::gen::resize(100, rc::gen::inRange(low, high + 1)); };
    const int order = pick(1, 8);
    std::vector<Tier> tiers(pick(1, 3));
    for (Tier& tier : tiers) {
      const Traces traces = gauge_traces(random, 1, order, 1.0).front();
      const int lowest = pick(1, 3);
      tier = pick(0, 3) == 0 ? exact_tier(traces) : noisy_tier(random, traces, order / lowest + pick(0, 1), 1, lowest);
    }
    RC_ASSERT(mismatch_with_brute_force(tiers, order, {1, pick(-10, 10) / 10.0}) < 1e-10);
  };
  const auto outcome = rc::detail::checkTestable(property, rc::detail::TestMetadata{}, parameters);
  std::ostringstream message;
  rc::detail::printResultMessage(outcome, message);
  EXPECT_TRUE(outcome.is<rc::detail::SuccessResult>()) << message.str();
}

// The noise takes two values, so the expectation is a finite sum and has no statistical error.
TEST(Products, AreUnbiasedWhereTheNaiveProductIsNot) {
  constexpr int kReplicas = 8;
  const Traces truth{0.7, 3.0, -1.1, 0.4, 2.0, -0.6, 1.3, 0.9};
  const Series no_shift;
  Series ours, naive;
  for (unsigned outcome = 0; outcome < 1U << kReplicas; ++outcome) {
    Tier tier{"paper", "all", 1, false, std::vector(kReplicas, truth), 0, 0};
    Traces average(truth.size());
    double probability = 1;
    for (int i = 0; i < kReplicas; ++i) {
      const bool rare = (outcome >> i & 1) != 0;
      probability *= rare ? 0.25 : 0.75;
      for (std::size_t k = 0; k < truth.size(); ++k) {
        tier.replicas[i][k] += (rare ? 3 : -1) * (1 + 0.1 * static_cast<double>(k));
        average[k] += tier.replicas[i][k] / kReplicas;
      }
    }
    ours += determinant_ratio(std::vector{tier}, no_shift) *= probability;
    naive += determinant_ratio(std::vector{exact_tier(average)}, no_shift) *= probability;
  }
  const Series exact = determinant_ratio(std::vector{exact_tier(truth)}, no_shift);
  for (std::size_t k = 0; k < exact.terms().size(); ++k) EXPECT_NEAR(ours.terms()[k], exact.terms()[k], 1e-12);
  // The term x y is (Im D_1)² / 4, and one replica has variance 3.
  EXPECT_NEAR(naive(1, 1) - exact(1, 1), 3.0 / kReplicas / 4, 1e-12);
  for (int n = 2; n <= 8; n += 2) EXPECT_GT(std::abs(naive(n / 2, n / 2) / exact(n / 2, n / 2) - 1), 0.01);
}

}  // namespace
}  // namespace fugacity::synthetic
