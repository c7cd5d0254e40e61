// Counts how often results lie within one error of the truth, and beyond three.
#pragma once

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>
#include <cstdlib>
#include <string>

#include "host/statistics/estimate.hpp"

namespace fugacity::synthetic {

/// FUGACITY_COVERAGE_FACTOR=10 repeats a test with ten times the seeds.
inline int coverage_factor() {
  const char* const factor = std::getenv("FUGACITY_COVERAGE_FACTOR");
  return factor == nullptr ? 1 : std::stoi(factor);
}

struct Coverage {
  double trials = 0;
  double given = 0;  ///< Without a flag.
  double within_one = 0;
  double beyond_three = 0;
  double deviations = 0;
  double squares = 0;
  double pulls = 0;

  void add(const Estimate& estimate, double truth, bool flagged = false) {
    ++trials;
    if (flagged) return;
    const double deviation = estimate.value - truth;
    ++given;
    within_one += std::abs(deviation) < estimate.error.value() ? 1 : 0;
    beyond_three += std::abs(deviation) > 3 * estimate.error.value() ? 1 : 0;
    deviations += deviation;
    squares += deviation * deviation;
    pulls += deviation / estimate.error.value();
  }

  /// In standard deviations.
  [[nodiscard]] double bias() const { return deviations / std::sqrt(given * squares); }

  /// Not 0 even without a bias, if the error grows with the value, as that of a variance does.
  [[nodiscard]] double mean_pull() const { return pulls / given; }

  /// 63 % to `most` within one error, and at most 3 % beyond three. Where the seeds are too few to tell these apart,
  /// each bound moves out by `slack` standard deviations of its count.
  void expect_honest(const std::string& name, double slack = 0, double most = 0.75) const {
    fmt::print("{:<34} {:3.0f} % unflagged", name, 100 * given / trials);
    if (given == 0) return fmt::print("\n");
    fmt::print(", {:.1f} % within one, {:.1f} % beyond three, bias {:+.2f}, mean pull {:+.2f}\n",
               100 * within_one / given, 100 * beyond_three / given, bias(), mean_pull());
    const auto chance = [&](double share) { return slack * std::sqrt(share * (1 - share) / given); };
    EXPECT_GE(within_one / given, 0.63 - chance(0.63)) << name;
    EXPECT_LE(within_one / given, most + chance(most)) << name;
    EXPECT_LE(beyond_three / given, 0.03 + chance(0.03)) << name;
  }
};

}  // namespace fugacity::synthetic
