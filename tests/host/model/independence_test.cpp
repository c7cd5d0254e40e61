// What a chain must show before its configurations count as independent.
#include <gmock/gmock.h>

#include <numbers>
#include <random>

#include "host/model/forks.hpp"
#include "host/model/line_modes.hpp"

namespace fugacity {
namespace {

TEST(LineModes, PickTheLowestWaveAlongEachAxis) {
  const Extents extents(4, 6, 8, 4);
  std::vector<double> loops;
  for (int site = 0; site < extents.spatial_volume(); ++site) {
    const auto angle = [&](int axis) {
      return 2 * std::numbers::pi * (site / extents.stride(axis) % extents[axis]) / extents[axis];
    };
    loops.push_back(0.3 + 0.2 * std::cos(angle(0)) + 0.4 * std::sin(angle(2)) + std::cos(2 * angle(1)));
  }
  EXPECT_THAT(lowest_line_modes(extents, loops),
              testing::Pointwise(testing::DoubleNear(1e-14), LineModes{0.1, 0, 0, 0, 0, 0.2}));
}

TEST(LineModes, BoundTheLoopByTheirOwnVarianceAndDecay) {
  constexpr double kCorrelation = 0.8;
  std::mt19937_64 random(1);
  std::normal_distribution<double> step(0, std::sqrt(1 - kCorrelation * kCorrelation));
  // The first trajectories are from a release that kept no modes.
  std::vector<LineModes> chain(500);
  for (int n = 0; n < 30000; ++n) {
    LineModes next = chain.back();
    for (double& part : next) part = kCorrelation * part + step(random);
    chain.push_back(next);
  }
  const LoopBound bound = loop_bound({&chain, 1}).value_or(LoopBound{});
  EXPECT_NEAR(bound.variance, 2, 0.05);
  // Its statistical error is 0.16.
  EXPECT_NEAR(bound.autocorrelation.tau_int.value, (1 + kCorrelation) / (1 - kCorrelation) / 2, 0.5);
  chain.resize(510);
  EXPECT_FALSE(loop_bound({&chain, 1}));
}

TEST(Forks, AreIndependentOnlyOnceTheyHaveForgottenTheirStart) {
  const auto shortfall = [](ChainOrigin second, std::int64_t first, double tau) {
    const std::array<ChainStretch, 2> chains{{{1, {77, 0}, first, first + 49}, {2, second, first, first + 49}}};
    return doubt_about_forks(chains, tau).shortfall;
  };
  EXPECT_EQ(shortfall({77, 0}, 1, 1), 4);
  EXPECT_EQ(shortfall({78, 1}, 1, 1), 4);
  EXPECT_EQ(shortfall({78, 0}, 1, 1), 0);
  EXPECT_EQ(shortfall({77, 0}, 21, 1), 0);
  EXPECT_EQ(shortfall({77, 0}, 21, 12), 3);
}

}  // namespace
}  // namespace fugacity
