#include <gtest/gtest.h>

#include <functional>
#include <numbers>

#include "tests/host/analysis/synthetic.hpp"

namespace fugacity::synthetic {
namespace {

using Precise = std::complex<long double>;
constexpr double kSpatialVolume = 4 * 6 * 8;

/// p / T⁴ at μ_u / T and μ_d / T, from the configurations and their charge conjugates.
Precise pressure(const std::vector<Traces>& ensemble, int time_extent, Precise up, Precise down) {
  Precise z = 0;
  for (const Traces& traces : ensemble) {
    for (const long double spacing : {1.0L / time_extent, -1.0L / time_extent}) {
      Precise exponent = 0, up_term = 0.5L, down_term = 0.5L;
      for (int n = 1; n <= std::ssize(traces); ++n) {
        up_term *= up * (spacing / n);
        down_term *= down * (spacing / n);
        exponent += Precise(derivative(traces, n)) * (up_term + down_term);
      }
      z += std::exp(exponent) / (2.0L * ensemble.size());
    }
  }
  return std::log(z) * static_cast<long double>(std::pow(time_extent, 3) / kSpatialVolume);
}

/// Derivatives at the origin of a function of two variables, by Cauchy's formula on a torus.
class CauchyDerivatives {
 public:
  explicit CauchyDerivatives(const std::function<Precise(Precise, Precise)>& function) {
    for (int k = 0; k < kPoints * kPoints; ++k) values_.push_back(function(point(k / kPoints), point(k % kPoints)));
  }

  double operator()(int first, int second) const {
    Precise sum = 0;
    for (int k = 0; k < kPoints * kPoints; ++k) {
      sum += values_[k] / (std::pow(point(k / kPoints), first) * std::pow(point(k % kPoints), second));
    }
    return static_cast<double>(sum.real()) * std::tgamma(first + 1) * std::tgamma(second + 1) / (kPoints * kPoints);
  }

 private:
  static constexpr int kPoints = 24;
  static Precise point(int k) { return std::polar(0.7L, 2 * std::numbers::pi_v<long double> * k / kPoints); }
  std::vector<Precise> values_;
};

void expect_value(const EnsembleResult& result, const std::string& name, double expected, double tolerance) {
  EXPECT_NEAR(coefficient(result, name).estimate.value, expected, tolerance * std::abs(expected)) << name;
}

TEST(Coefficients, AreDerivativesOfTheLogarithmOfTheAverageDeterminant) {
  constexpr int kTimeExtent = 6;
  Random random(2);
  const std::vector<Traces> traces = gauge_traces(random, 7, 8, 1.0);
  std::vector<Measurement> ensemble = exact_ensemble(traces);
  for (Measurement& entry : ensemble) entry.extents = Extents(4, 6, 8, kTimeExtent);
  const EnsembleResult result = analyze(ensemble, {.bias_correction = false}).at(0);
  ASSERT_EQ(result.coefficients.size(), 22U);

  const CauchyDerivatives by_flavour([&](Precise u, Precise d) { return pressure(traces, kTimeExtent, u, d); });
  const CauchyDerivatives by_charge([&](Precise q, Precise i) { return pressure(traces, kTimeExtent, q + i, q - i); });
  for (int n = 2; n <= 8; n += 2) {
    expect_value(result, "c" + std::to_string(n), by_charge(n, 0) / std::tgamma(n + 1), 1e-8);
    expect_value(result, "c" + std::to_string(n) + "_isospin", by_charge(n - 2, 2) / std::tgamma(n + 1), 1e-8);
    for (int d = 0; 2 * d <= n; ++d) {
      expect_value(result, "chi_u" + std::to_string(n - d) + "d" + std::to_string(d), by_flavour(n - d, d), 1e-8);
    }
  }
}

TEST(Coefficients, FollowThePapersFormulae) {
  Random random(3);
  const std::vector<Traces> traces = gauge_traces(random, 9, 4, 5.0);
  double a2 = 0, a4 = 0, b2 = 0, b4 = 0;
  for (const Traces& t : traces) {
    const auto d1 = derivative(t, 1), d2 = derivative(t, 2), d3 = derivative(t, 3), d4 = derivative(t, 4);
    a2 += std::real(d2 + d1 * d1) / 9;
    a4 += std::real(d4 + 4.0 * d3 * d1 + 3.0 * d2 * d2 + 6.0 * d2 * d1 * d1 + d1 * d1 * d1 * d1) / 9;
    b2 += std::real(d2) / 9;
    b4 += std::real(d4 + 2.0 * d3 * d1 + d2 * d2 + d2 * d1 * d1) / 9;
  }
  const EnsembleResult result = analyze(exact_ensemble(traces), {.bias_correction = false}).at(0);
  expect_value(result, "c2", 4 / (2 * kSpatialVolume) * a2, 1e-12);
  expect_value(result, "c4", (a4 - 3 * a2 * a2) / (24 * kSpatialVolume * 4), 1e-12);
  expect_value(result, "c2_isospin", 4 / (2 * kSpatialVolume) * b2, 1e-12);
  expect_value(result, "c4_isospin", (b4 - b2 * a2) / (24 * kSpatialVolume * 4), 1e-12);
}

// A constant in D_2 is a constant in ln Z at second order. Its fourth power is 1e20 times the terms that must survive.
TEST(Coefficients, HigherOrdersDoNotFeelALargeSecondDerivative) {
  Random random(4);
  std::vector<Measurement> ensemble = noisy_ensemble(random, gauge_traces(random, 20, 8, 1.0), {9, 1.0, 4, 1.0});
  const EnsembleResult small = analyze(ensemble, {}).at(0);
  for (Measurement& entry : ensemble) {
    for (Traces& replica : entry.tiers[0].replicas) replica[1] += 3e5;
    for (Traces& replica : entry.tiers[1].replicas) replica[1] -= 2e5;
  }
  const EnsembleResult large = analyze(ensemble, {}).at(0);
  expect_value(large, "c2", coefficient(small, "c2").estimate.value + 4 / (2 * kSpatialVolume) * 1e5, 1e-12);
  for (const std::string name : {"c4", "c6", "c8", "c8_isospin", "chi_u4d4"}) {
    const CoefficientResult& expected = coefficient(small, name);
    const double tolerance = 1e-7 * expected.estimate.error.value();
    EXPECT_NEAR(coefficient(large, name).estimate.value, expected.estimate.value, tolerance) << name;
    EXPECT_NEAR(coefficient(large, name).estimate.error.value(), *expected.estimate.error, tolerance) << name;
    EXPECT_NEAR(coefficient(large, name).budget.value().noise, expected.budget.value().noise, tolerance) << name;
  }
}

}  // namespace
}  // namespace fugacity::synthetic
