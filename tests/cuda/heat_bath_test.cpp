// The heat bath and overrelaxation of the quenched plaquette action.
#include <gmock/gmock.h>

#include <numbers>

#include "tests/cuda/reference/plain_lattice.hpp"
#include "tests/support/engines.hpp"

namespace fugacity {
namespace {

double action_per_site(Engine& engine, const GaugeAction& gauge) {
  return -gauge.beta * gauge.weights().of(engine.observables().loops_per_site());
}

/// ⟨Re tr U / 3⟩ with the weight exp(β Re tr U / 3), by Weyl's integral over the eigenvalues.
double one_plaquette_mean(double beta) {
  constexpr int kPoints = 32;
  double sum = 0;
  double norm = 0;
  for (int i = 0; i < kPoints; ++i) {
    for (int j = 0; j < kPoints; ++j) {
      const double a = 2 * std::numbers::pi * i / kPoints;
      const double b = 2 * std::numbers::pi * j / kPoints;
      const double loop = (std::cos(a) + std::cos(b) + std::cos(a + b)) / 3;
      const double haar = std::pow(std::sin((a - b) / 2) * std::sin(a + b / 2) * std::sin(b + a / 2), 2);
      sum += haar * std::exp(beta * loop) * loop;
      norm += haar * std::exp(beta * loop);
    }
  }
  return sum / norm;
}

TEST(HeatBath, OverrelaxationMovesTheLinksAndKeepsTheAction) {
  const GaugeField start = plain::random_links({4, 6, 4, 8}, 0.2, 1);
  for (const GaugeAction& gauge : {GaugeAction{5.7, 0}, GaugeAction{4, 0, 0.8, 3.5}}) {
    const auto plain = engine_with(start);
    const auto relaxed = engine_with(start);
    plain->heat_bath(gauge, {.seed = 1}, 0);
    relaxed->heat_bath(gauge, {.seed = 1}, 3);
    EXPECT_NEAR(action_per_site(*relaxed, gauge), action_per_site(*plain, gauge), 1e-12);
    EXPECT_GT(plain::distance(relaxed->store().links, plain->store().links), 0.3);
    EXPECT_EQ(relaxed->count_links_outside_su3(1e-13), 0);
  }
}

// Closed surfaces add 4 u⁵ to the mean u of one plaquette, which is below 1e-4 here. Many proposals fail at this β.
TEST(HeatBath, GivesThePlaquetteOfStrongCoupling) {
  constexpr double kBeta = 1.7;
  constexpr int kDiscarded = 20;
  constexpr int kSweeps = 150;
  const auto engine = make_engine(one_cpu_thread(), {8, 8, 8, 8});
  double sum = 0;
  for (int n = 0; n < kDiscarded + kSweeps; ++n) {
    engine->heat_bath({kBeta, 0}, {1, static_cast<std::uint64_t>(n), Purpose::heat_bath}, 0);
    if (n >= kDiscarded) sum += engine->observables().plaquette;
  }
  EXPECT_NEAR(sum / kSweeps, one_plaquette_mean(kBeta), 6e-4);
}

TEST(HeatBath, RefusesRectangles) {
  EXPECT_THROW(make_engine(one_cpu_thread(), {})->heat_bath({.beta = 2}, {}, 0), InputError);
}

}  // namespace
}  // namespace fugacity
