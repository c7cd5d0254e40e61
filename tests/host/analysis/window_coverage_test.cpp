// The coverage of the errors that windows give, on made-up densities with known cumulants. Each test prints its
// figures.
#include <gmock/gmock.h>

#include "host/analysis/windows/window_results.hpp"
#include "tests/host/analysis/coverage.hpp"
#include "tests/host/analysis/local_models.hpp"

namespace fugacity::synthetic {
namespace {

struct WindowCoverage {
  Coverage chosen;
  Coverage fixed;  ///< With a window of 4.
  double gaining = 0;
  double log_gain = 0;

  static bool is_doubtful(const EnsembleResult& result, const std::string& name) {
    const std::vector<std::string>& flags = result.windows.coefficients.at(name).flags;
    return coefficient_of(result, name).shortfall > 0 || std::ranges::count(flags, "fixed") < std::ssize(flags);
  }

  void add(const EnsembleResult& automatic, const EnsembleResult& at_four, const std::string& name, double truth) {
    const Estimate estimate = coefficient_of(automatic, name);
    chosen.add(estimate, truth, is_doubtful(automatic, name));
    fixed.add(coefficient_of(at_four, name), truth, is_doubtful(at_four, name));
    const double gain = automatic.windows.coefficients.at(name).whole_volume.error.value() / estimate.error.value();
    gaining += gain > 1 && !is_doubtful(automatic, name) ? 1 : 0;
    log_gain += std::log(gain);
  }
};

/// On chains of 60 configurations with τ_int = 1.
std::map<std::string, WindowCoverage> window_coverage(const std::vector<Gas>& gases, int stream) {
  const LocalModel model{.gases = gases, .persistence = 1.0 / 3};
  AnalysisOptions at_four;
  at_four.windows.window = "4";
  std::map<std::string, WindowCoverage> all;
  for (int seed = 0; seed < 30 * coverage_factor(); ++seed) {
    Random random(seed + (std::uint64_t{1} << 32) * stream);
    const std::vector<Measurement> chain = model.draw(random, 60);
    const EnsembleResult automatic = analyze(chain, {}).front();
    const EnsembleResult fixed = analyze(chain, at_four).front();
    for (const std::string name : {"c2", "c4", "c6"}) all[name].add(automatic, fixed, name, model.coefficient(name));
  }
  // With few seeds each bound moves out by two standard deviations of its count. With many it holds as it stands.
  const double slack = coverage_factor() < 5 ? 2 : 0;
  for (const auto& [name, own] : all) {
    own.chosen.expect_honest(name, slack, 1);
    fmt::print("   gains in {:.0f} %, by {:.1f} in the geometric mean; a window of 4 covers {:.0f} % of {} unflagged\n",
               100 * own.gaining / own.chosen.trials, std::exp(own.log_gain / own.chosen.trials),
               100 * own.fixed.within_one / std::max(1.0, own.fixed.given), own.fixed.given);
  }
  return all;
}

class ShortRange : public testing::TestWithParam<double> {};
INSTANTIATE_TEST_SUITE_P(CoverageOfWindows, ShortRange, testing::Values(0.5, 1.0));

TEST_P(ShortRange, HoldsAndGains) {
  for (const auto& [name, own] : window_coverage({{.length = GetParam()}}, static_cast<int>(2 * GetParam()))) {
    const double trials = own.chosen.trials;
    const double slack = coverage_factor() < 5 ? 2 * std::sqrt(0.09 / trials) : 0;
    EXPECT_GE(own.gaining / trials, 0.9 - slack) << name;
  }
}

class LongRange : public testing::TestWithParam<double> {};
INSTANTIATE_TEST_SUITE_P(CoverageOfWindows, LongRange, testing::Values(2.0, 4.0));

TEST_P(LongRange, HoldsWhereAFixedWindowFails) {
  const auto all = window_coverage({{.length = GetParam()}}, static_cast<int>(2 * GetParam()));
  for (const char* const name : {"c4", "c6"}) {
    const Coverage& fixed = all.at(name).fixed;
    EXPECT_GT(fixed.given, fixed.trials / 4) << name;
    EXPECT_LT(fixed.within_one / fixed.given, 0.3) << name;
  }
}

// The rule's profile has one length, and so has the wrong shape here.
TEST(CoverageOfWindows, HoldsWithAWeakSlowMode) {
  const auto all = window_coverage({{.length = 0.5}, {.length = 1.5, .density = 0.0005}}, 0);
  EXPECT_GT(all.at("c4").gaining, all.at("c4").chosen.trials / 2);
}

}  // namespace
}  // namespace fugacity::synthetic
