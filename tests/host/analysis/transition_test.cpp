// Which scans support a pseudo-critical point, and which do not.
#include <gmock/gmock.h>

#include "host/analysis/scale/transition.hpp"
#include "tests/host/analysis/synthetic.hpp"

namespace fugacity::synthetic {
namespace {

using testing::HasSubstr;

constexpr double kTruePeak = 1.86;
constexpr double kTrueWidth = 0.04;

/// A Lorentzian peak on a rising background, as the Polyakov loop has, with relative errors of `noise`.
/// With seed 0 the points lie on the curve.
Transition peak_from(const std::vector<double>& betas, double noise, int seed = 0, int shortfall = 0) {
  Random random(seed);
  std::normal_distribution<double> normal;
  Transition transition{"", "beta", {}};
  for (const double beta : betas) {
    const double x = (beta - kTruePeak) / kTrueWidth;
    const double chi = 0.6 / (1 + x * x / 2) + 0.1 + 0.02 * std::tanh(x / 8);
    const Estimate loop{0.11 + 0.05 * std::atan(x) + 0.2 * (beta - kTruePeak), 0.002};
    transition.points.push_back(
        {beta, loop, Estimate{1, noise, shortfall}.times(chi * std::exp(seed == 0 ? 0 : noise * normal(random)))});
  }
  fit_peak(transition);
  return transition;
}

TEST(Transition, NeedsPointsThatResolveThePeak) {
  const Transition distant = peak_from({1.5, 1.95, 2.4}, 0.05);
  EXPECT_TRUE(std::isnan(distant.position.value));
  EXPECT_THAT(distant.remark, HasSubstr("add some between 1.5 and 1.95"));
  EXPECT_NE(peak_from({1.7, 1.95, 2.4, 2.8}, 0.05).remark, "");
  EXPECT_NE(peak_from({1.5, 1.7, 1.9, 2.1, 2.3}, 0.05).remark, "");
  const std::vector close{1.76, 1.80, 1.84, 1.88, 1.92, 1.96};
  EXPECT_EQ(peak_from(close, 0.05).remark, "");
  EXPECT_TRUE(peak_from({1.82, 1.86, 1.90}, 0.05).remark.is_only(Code::untested_form));
  EXPECT_THAT(peak_from({1.74, 1.78, 1.82, 1.86, 1.90, 1.94}, 0.001).remark, HasSubstr("poor fit"));
  EXPECT_THAT(peak_from(close, 0.3).remark, HasSubstr("weak signal"));
  const Transition from_short_chains = peak_from(close, 0.05, 0, 3);
  EXPECT_THAT(from_short_chains.remark, HasSubstr("3 times as long"));
  EXPECT_EQ(from_short_chains.position.shortfall, 3);
}

TEST(Transition, IsSeldomWrongWithoutARemarkOnAnyScan) {
  int given = 0;
  int within_one = 0;
  int beyond_three = 0;
  for (int seed = 1; seed <= 6000; ++seed) {
    Random random(seed + 10000);
    std::uniform_real_distribution<double> uniform;
    const double step = 0.015 * std::pow(20, uniform(random));
    std::vector<double> betas{kTruePeak - step * (1 + 2 * uniform(random))};
    for (int more = 2 + seed % 6; more > 0; --more) betas.push_back(betas.back() + step * (0.5 + uniform(random)));
    const Transition found = peak_from(betas, 0.02 * std::pow(15, uniform(random)), seed);
    if (!found.remark.empty()) continue;
    const double pull = std::abs(found.position.value - kTruePeak) / found.position.error.value();
    ++given;
    within_one += pull < 1 ? 1 : 0;
    beyond_three += pull > 3 ? 1 : 0;
  }
  std::cout << given << " positions, " << within_one << " within one error, " << beyond_three << " beyond three\n";
  EXPECT_GT(given, 300);
  EXPECT_GT(within_one, 0.63 * given);
  EXPECT_LT(beyond_three, 0.03 * given);
}

}  // namespace
}  // namespace fugacity::synthetic
