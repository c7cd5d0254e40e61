// Rational HMC: its functions, its range and its ensemble.
#include <gmock/gmock.h>
#include <numbers>

#include "host/hmc/checkpoint.hpp"
#include "host/hmc/rational.hpp"
#include "host/hmc/summary.hpp"
#include "host/hmc/zolotarev.hpp"
#include "tests/cuda/reference/plain_correlators.hpp"
#include "tests/support/engines.hpp"
#include "tests/support/property.hpp"

namespace fugacity {

namespace {

HmcSettings three_flavours() {
  HmcSettings settings{.gauge = {.beta = 2.2},
                       .quark = {.kappa = 0.13, .csw = 1.5, .kappa_strange = 0.125},
                       .hasenbusch_shifts = {},
                       .integrator = {},
                       .action_solver = {},
                       .steps = 4};
  settings.automatic = {.force_tolerance = true, .action_tolerance = true};
  settings.seed = 1;
  return settings;
}

// An error with 2n + 2 alternating extremes of one size marks the best approximation.
TEST(Zolotarev, OscillatesEvenlyWithTheErrorThatItStates) {
  EXPECT_TRUE(holds(
      [] {
        const SpectralRange range{std::pow(10, -*rc::gen::resize(100, rc::gen::inRange(10, 55)) / 10.0), 2.5};
        const int degree = *rc::gen::resize(100, rc::gen::inRange(2, 11));
        const RationalFunction function = zolotarev(range, degree);
        constexpr int kPoints = 4000;
        int extremes = 0;
        double last = 0;
        for (int point = 0; point <= kPoints; ++point) {
          const double q = range.lowest * std::pow(range.highest / range.lowest,
                                                   (1 - std::cos(std::numbers::pi * point / kPoints)) / 2);
          double value = q * function.factor;
          for (int k = 0; k < degree; ++k)
            value *= (q * q + std::pow(function.nu[k], 2)) / (q * q + std::pow(function.mu[k], 2));
          const double relative = (value - 1) / function.error;
          RC_ASSERT(std::abs(relative) < 1.01);
          if (std::abs(relative) < 0.99 || relative * last > 0) continue;
          ++extremes;
          last = relative;
        }
        RC_ASSERT(extremes == 2 * degree + 2);
      },
      30));
  const RationalFunction least = zolotarev_within({0.01, 2}, 1e-9);
  EXPECT_LE(least.error, 1e-9);
  EXPECT_GT(zolotarev({0.01, 2}, least.degree() - 1).error, 1e-9);
}

// On unit links K H = c - i s̸ with c = 2K Σ cos p and s = 2K sin p, so |Q| = |1 - (c - i |s|)²|.
TEST(RationalHmc, FindsTheSpectrumOfFreeQuarks) {
  constexpr double kKappa = 0.12;
  SpectralRange expected;
  for (int number = 0; number < 256; ++number) {
    double cosines = 0;
    double squared_sines = 0;
    for (int axis = 0; axis < 4; ++axis) {
      const double p = std::numbers::pi / 2 * ((number >> (2 * axis) & 3) + (axis == kTime ? 0.5 : 0));
      cosines += std::cos(p);
      squared_sines += std::pow(std::sin(p), 2);
    }
    const double q = std::abs(1.0 - std::pow(2 * kKappa * std::complex(cosines, std::sqrt(squared_sines)), 2));
    expected = expected.joined({q, q});
  }
  const auto engine = make_engine(one_cpu_thread(), {});
  const auto dynamics = engine->dynamics({.beta = 2}, {.kappa = 0.1, .csw = 1, .kappa_strange = kKappa}, {});
  const RationalFunction function = zolotarev({0.1, 3}, 8);
  dynamics->set_rational(function, function);
  dynamics->draw_pseudofermion(1, {.seed = 1}, {.tolerance = 1e-8});
  EXPECT_NEAR(dynamics->spectrum().lowest, expected.lowest, 1e-6);
  EXPECT_NEAR(dynamics->spectrum().highest, expected.highest, 1e-6);
}

// An error of one sign would add up over the sites, and bias the Metropolis test on large lattices.
TEST(RationalHmc, TheHeatBathReturnsItsActionWithinTheTolerance) {
  const auto engine = engine_with(plain::random_links({}, 0.3, 1));
  const auto dynamics = engine->dynamics({.beta = 2}, {.kappa = 0.1, .csw = 1.5, .kappa_strange = 0.135}, {});
  const RationalFunction in_force = zolotarev({0.1, 2}, 3);
  for (const SpectralRange range : {SpectralRange{0.01, 3}, {1e-3, 10}}) {
    dynamics->set_rational(zolotarev_within(range, 1e-10), in_force);
    for (const double tolerance : {1e-5, 1e-6, 1e-8, 1e-10}) {
      const double drawn = dynamics->draw_pseudofermion(1, {.seed = 1}, {.tolerance = tolerance});
      const double exact = dynamics->quark_action(1, {.tolerance = 1e-15});
      EXPECT_NEAR(drawn, exact, 6 * Extents{}.volume() * tolerance);
      EXPECT_NEAR(dynamics->quark_action(1, {.tolerance = tolerance}), exact, 6 * Extents{}.volume() * tolerance);
    }
  }
}

TEST(RationalHmc, IsReversibleAndOfSecondOrderOnAnyTimeScales) {
  const auto first_trajectory = [](std::vector<int> scales, int steps, bool is_rough) {
    HmcSettings settings = three_flavours();
    settings.hasenbusch_shifts = {0.3};
    settings.time_scales = std::move(scales);
    settings.steps = steps;
    settings.length = 0.25;
    settings.reversibility_interval = 1;
    settings.strange_range = {0.05, 3};
    settings.automatic = {};
    settings.integrator.force_solver.tolerance = is_rough ? 1e-4 : 1e-12;
    settings.action_solver.tolerance = 1e-13;
    const auto engine = engine_with(plain::random_links({}, 0.2, 1));
    Chain chain(*engine, settings, {});
    chain.advance();
    return chain.state().history.back();
  };
  for (const std::vector<int>& scales : {std::vector{0, 0, 0}, {0, 1, 0}}) {
    const TrajectoryRecord coarse = first_trajectory(scales, 4, false);
    EXPECT_LT(coarse.reversibility_violation, 1e-8);
    EXPECT_NEAR(std::log2(coarse.delta_h / first_trajectory(scales, 8, false).delta_h), 2, 0.1);
  }
  EXPECT_LT(first_trajectory({}, 2, true).reversibility_violation, 1e-3);
}

TEST(RationalHmc, FreezesItsRangeResumesExactlyAndRefusesToLeaveIt) {
  HmcSettings settings = three_flavours();
  settings.thermalize = 4;
  const auto engine = make_engine(one_cpu_thread(), {});
  Chain chain(*engine, settings, {});
  chain.warm_up();
  for (int n = 0; n < 5; ++n) chain.advance();
  const auto copy = engine_with(engine->store());
  const ChainState stored = decode_chain(encode_chain(chain.state()));
  Chain resumed(*copy, settings, stored);
  chain.advance();
  resumed.advance();
  EXPECT_EQ(copy->store().links, engine->store().links);

  const std::span history = chain.state().history;
  const RationalFunction frozen = rational_plan(settings, {}, history.first(4)).value().in_action;
  EXPECT_EQ(rational_plan(settings, {}, history).value().in_action.mu, frozen.mu);
  EXPECT_LE(6 * Extents{}.volume() * frozen.error, 1e-4);
  const SpectralRange met = history.back().spectrum;
  for (const SpectralRange narrow : {SpectralRange{1.5 * met.lowest, 10}, {0.01, 0.8 * met.highest}}) {
    settings.strange_range = narrow;
    EXPECT_THAT([&] { Chain(*copy, settings, stored).advance(); },
                testing::ThrowsMessage<ComputationError>(testing::HasSubstr("have left the range")));
  }
}

TEST(RationalHmc, TwoSingleFlavoursOfOneMassGiveThePlaquetteOfAPair) {
  const auto plaquette = [](int flavours, double kappa_strange) {
    HmcSettings settings = three_flavours();
    settings.quark = {0.133, 1.5, flavours, 0, kappa_strange};
    settings.thermalize = 20;
    const auto engine = make_engine(one_cpu_thread(), {});
    Chain chain(*engine, settings, {.id = static_cast<std::uint64_t>(1e6 * (flavours + kappa_strange)), .history = {}});
    chain.warm_up();
    for (int n = 0; n < 420; ++n) chain.advance();
    const HmcSummary summary = summarize({&chain.state(), 1}, settings);
    EXPECT_NEAR(summary.balance.value, 0, 3.5 * summary.balance.error.value_or(0));
    return summary.plaquette;
  };
  const Estimate pair = plaquette(2, 0);
  const auto pull = [&](const Estimate& other) {
    return (other.value - pair.value) / std::hypot(other.error.value_or(0), pair.error.value_or(0));
  };
  EXPECT_NEAR(pull(plaquette(1, 0.133)), 0, 3);
  EXPECT_LT(pull(plaquette(1, 0)), -6);
}

using GpuStrangeQuark = NeedsGpu;

TEST_F(GpuStrangeQuark, MovesAsOnTheCpu) {
  const GaugeField start = plain::random_links({}, 0.2, 1);
  const QuarkAction thin{0.08, 1.5, kLightFlavours, 0.7, 0.07};
  const QuarkAction stout{0.08, 1.2, kLightFlavours, 0, 0.07, false, {1, 0.125, false}};
  const QuarkAction anisotropic{0.13, 1.2,   kLightFlavours,  0,
                                0.11, false, {2, 0.14, true}, QuarkAnisotropy{3, 1.2, 0.9}};
  for (const auto& [quark, tolerance, allowed] : {std::tuple{thin, 1e-9, 1e-7},
                                                  {thin, 1e-6, 1e-5},
                                                  {thin, 1e-4, 1e-3},
                                                  {stout, 1e-9, 1e-7},
                                                  {anisotropic, 1e-4, 1e-3}}) {
    HmcSettings settings = three_flavours();
    settings.quark = quark;
    if (quark.anisotropy) settings.gauge.anisotropy = quark.anisotropy->bare;
    settings.strange_range = {0.3, 2};
    settings.steps = 1;
    settings.length = 0.1;
    settings.automatic = {};
    settings.action_solver.tolerance = 1e-10;
    settings.integrator = {.outer = splitting_scheme("leapfrog"), .force_solver = {.tolerance = tolerance}};
    // This accepts the trajectory.
    settings.thermalize = 20;
    std::vector<TrajectoryRecord> records;
    std::vector<GaugeField> ends;
    for (const Device& device : {one_cpu_thread(), gpus.devices.front()}) {
      const auto engine = engine_with(start, device);
      Chain chain(*engine, settings, {});
      chain.advance();
      records.push_back(chain.state().history.back());
      ends.push_back(engine->store());
    }
    EXPECT_TRUE(records[0].accepted);
    EXPECT_NEAR(records[0].delta_h, records[1].delta_h, 10 * allowed);
    EXPECT_NEAR(records[0].spectrum.lowest, records[1].spectrum.lowest, 1e-3);
    EXPECT_LT(plain::distance(ends[0].links, ends[1].links), 0.01 * allowed);
  }
}

TEST_F(GpuStrangeQuark, HasTheMesonsOfTheCpu) {
  const GaugeField field = plain::random_links({}, 0.2, 1);
  const std::array sites{77};
  const StrangeMesonQuery query{{.kappa = 0.06, .csw = 1, .kappa_strange = 0.04}, {kTime, sites, {.tolerance = 1e-12}}};
  const StrangeMesons expected = engine_with(field)->ask(query).second;
  const StrangeMesons found = engine_with(field, gpus.devices.front())->ask(query).second;
  EXPECT_LT(plain::difference(found.kaon, expected.kaon) + plain::difference(found.eta, expected.eta), 1e-7);
}

}  // namespace

}  // namespace fugacity
