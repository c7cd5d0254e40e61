// The flow, Wilson loops and scalar traces of single fields.
#include <gmock/gmock.h>

#include <fstream>
#include <nlohmann/json.hpp>
#include <numbers>
#include <numeric>
#include <set>

#include "cuda/api/probing.hpp"
#include "cuda/api/queries/wilson_flow.hpp"
#include "cuda/api/queries/wilson_loops.hpp"
#include "host/io/gauge/gauge_file.hpp"
#include "host/observables/condensate/condensate.hpp"
#include "tests/cuda/reference/plain_lattice.hpp"
#include "tests/support/engines.hpp"

namespace fugacity {
namespace {

nlohmann::json extension(const char* kind, int entry) {
  return nlohmann::json::parse(std::ifstream(FUGACITY_DATA_DIR "/reference/extensions.json")).at(kind).at(entry);
}

GaugeField field_of(const nlohmann::json& entry, const std::string& root = FUGACITY_DATA_DIR) {
  return read_gauge_file(root + "/" + entry.at("file").get<std::string>()).field;
}

GaugeField in_random_gauge(const GaugeField& field) {
  return plain::transformed(field, plain::random_transformation(field.extents, 7));
}

void expect_reference_gluons(const nlohmann::json& entry, const GaugeField& field, double tolerance = 1e-9) {
  const auto engine = engine_with(field);
  const nlohmann::json& flow = entry.at("flow");
  const auto points = engine->ask(FlowQuery{entry.at("flow_step"), static_cast<int>(flow.size()) - 1});
  for (std::size_t i = 0; i < flow.size(); ++i) {
    EXPECT_NEAR(points.at(i).energy, flow[i].at("E"), tolerance);
    EXPECT_NEAR(points.at(i).charge, flow[i].at("Q"), tolerance);
  }
  const auto loops = engine->ask(WilsonLoopQuery{{entry.at("stout_steps"), entry.at("stout_rho")}});
  const auto expected = entry.at("wilson_loops").get<std::vector<std::vector<double>>>();
  for (std::size_t r = 0; r < expected.size(); ++r)
    EXPECT_THAT(loops.at(r), testing::Pointwise(testing::DoubleNear(tolerance), expected[r]));
  EXPECT_EQ(engine->store().links, field.links);
}

TEST(FlowAndLoops, MatchTheReferenceInAnyGauge) {
  const nlohmann::json entry = extension("gluons", 0);
  expect_reference_gluons(entry, field_of(entry));
  expect_reference_gluons(entry, in_random_gauge(field_of(entry)));
}

// Its links have single precision.
TEST(SharedFlowAndLoops, MatchTheReferenceOnAFieldOfMilc) {
  if (!std::filesystem::exists(FUGACITY_SHARED_DIR)) GTEST_SKIP() << "there is no ../shared";
  const nlohmann::json entry = extension("gluons", 1);
  expect_reference_gluons(entry, field_of(entry, FUGACITY_SHARED_DIR), 1e-7);
}

TEST(Flow, ErrorFallsWithTheThirdPowerOfTheStep) {
  const auto engine = engine_with(field_of(extension("gluons", 0)));
  const auto flow = [&](int steps) { return engine->ask(FlowQuery{0.4 / steps, steps}); };
  const std::vector<FlowPoint> limit = flow(256);
  // Over eight times, since the error at one time can pass through 0.
  const auto error = [&](std::size_t steps) {
    const std::vector<FlowPoint> points = flow(static_cast<int>(steps));
    double largest = 0;
    for (std::size_t k = 1; k <= 8; ++k)
      largest = std::max(largest, std::abs(points[k * steps / 8].energy - limit[32 * k].energy));
    return largest;
  };
  for (const int steps : {16, 32}) EXPECT_NEAR(std::log2(error(steps) / error(std::size_t{2} * steps)), 3, 0.25);
}

// In a uniform Abelian electric field e, a loop is the mean of (1 + 2 cos(t e·r)) / 3 over the turns of r.
TEST(WilsonLoops, OffAxisMeasureTheFluxOfAUniformField) {
  const Extents extents(6, 8, 6, 4);
  const std::array field_strength{2 * std::numbers::pi / 6, 2 * std::numbers::pi / 8, 0.0};
  GaugeField field = make_engine(one_cpu_thread(), extents)->store();
  for (int site = 0; site < extents.volume(); ++site) {
    double phase = 0;
    for (int k = 0; k < 3; ++k) phase += field_strength.at(k) * (site / extents.stride(k) % extents[k]);
    const std::size_t time_link = std::size_t{GaugeField::kEntriesPerSite} * site + 27;
    field.links[time_link] = std::polar(1.0, phase);
    field.links[time_link + 4] = std::polar(1.0, -phase);
  }
  const auto loops = engine_with(in_random_gauge(field))->ask(WilsonLoopQuery{{2, 0.1}});
  const std::vector<Separation> separations = separations_on(extents);
  ASSERT_EQ(separations.size(), 9);
  for (std::size_t i = 0; i < separations.size(); ++i) {
    for (int t = 1; t <= 2; ++t) {
      double expected = 1.0 / 3;
      std::array order{0, 1, 2};
      do {
        double product = 2.0 / 3 / 6;
        for (int k = 0; k < 3; ++k)
          product *= std::cos(t * field_strength.at(k) * separations[i].repeats * separations[i].step.at(order.at(k)));
        expected += product;
      } while (std::next_permutation(order.begin(), order.end()));
      EXPECT_NEAR(loops[i][t - 1], expected, 1e-12) << i;
    }
  }
}

TEST(WilsonLoops, OffAxisAreGaugeInvariant) {
  const GaugeField field = plain::random_links({6, 6, 6, 4}, 0.3, 1);
  const auto expected = engine_with(field)->ask(WilsonLoopQuery{{1, 0.1}});
  const auto found = engine_with(in_random_gauge(field))->ask(WilsonLoopQuery{{1, 0.1}});
  for (std::size_t i = 0; i < found.size(); ++i)
    EXPECT_THAT(found[i], testing::Pointwise(testing::DoubleNear(1e-12), expected[i]));
}

ScalarTraces scalar_replica(Engine& engine, const QuarkAction& action, const CondensateScheme& scheme,
                            int replica = 0) {
  const auto sources = condensate_sources(scheme, engine.extents(), {1, 0, Purpose::condensate_noise, replica});
  return sum_of(engine.quarks(action, 1, 5)->ask(ScalarQuery{sources, scheme.has_derivatives, {scheme.tolerance}}));
}

QuarkAction quarks_of(const nlohmann::json& entry) {
  return {entry.at("kappa"), entry.at("csw"), kLightFlavours, entry.at("imaginary_mu")};
}

class ExactScalarTraces : public testing::TestWithParam<int> {};

TEST_P(ExactScalarTraces, MatchTheDenseReferenceInAnotherGauge) {
  const nlohmann::json entry = extension("quarks", GetParam());
  const ScalarTraces found =
      scalar_replica(*engine_with(in_random_gauge(field_of(entry))), quarks_of(entry), {kEverySite, 1e-12});
  EXPECT_NEAR(found.inverse, entry.at("tr_inverse_M"), 1e-7);
  EXPECT_NEAR(found.inverse_squared, entry.at("tr_inverse_M_squared"), 1e-7);
}
INSTANTIATE_TEST_SUITE_P(RoughFields, ExactScalarTraces, testing::Range(0, 3));

// The derivatives spread the phase over all slices, while θ sits on the last. So only noise within single slices, which
// does not see that change of gauge, obeys this source by source.
TEST(ScalarTraces, DerivativesAreThoseInTheta) {
  const nlohmann::json entry = extension("quarks", 1);
  const auto engine = engine_with(field_of(entry));
  const std::array sources{Source{{.seed = 3}, 1, false, 0}, Source{{.seed = 3}, 10, false, 2}};
  const auto at = [&](double shift) {
    QuarkAction action = quarks_of(entry);
    action.imaginary_mu += 4 * shift;
    return sum_of(engine->quarks(action, 1, 2)->ask(ScalarQuery{sources, true, {1e-13}}));
  };
  constexpr double kStep = 1e-3;
  const ScalarTraces middle = at(0);
  EXPECT_NEAR(-middle.first_derivative, (at(kStep).inverse - at(-kStep).inverse) / (2 * kStep), 1e-4);
  EXPECT_NEAR(-middle.second_derivative,
              (at(kStep).inverse + at(-kStep).inverse - 2 * middle.inverse) / (kStep * kStep), 1e-3);
  EXPECT_GT(std::abs(middle.first_derivative), 0.1);
}

TEST(ScalarTraces, HaveDensitiesThatAddUpAndLieAtTheirSources) {
  const nlohmann::json entry = extension("quarks", 1);
  const auto engine = engine_with(field_of(entry));
  const int sites = engine->extents().spatial_volume();
  // Replica 4 is noisy, and replica 5 has only the sources of the spatial site 7 on the first slice.
  std::vector<Source> sources = condensate_sources({2}, engine->extents(), {1, 0, Purpose::condensate_noise, 4});
  const auto exact = condensate_sources({kEverySite}, engine->extents(), {1, 0, Purpose::condensate_noise, 5});
  std::ranges::copy(std::span(exact).subspan(std::size_t{7} * kColourSpin, kColourSpin), std::back_inserter(sources));
  DensitySums sums({}, 2, sites, 4, 2);
  DensitySums in_other_batches({}, 2, sites, 4, 2);
  const auto traces = engine->quarks(quarks_of(entry), 1, 5)->ask(ScalarQuery{sources, true, {1e-10}, &sums});
  engine->quarks(quarks_of(entry), 1, 2)->ask(ScalarQuery{sources, true, {1e-10}, &in_other_batches});
  EXPECT_TRUE(std::ranges::equal(sums.values(), in_other_batches.values()));
  const auto total = [](std::span<const double> values) { return std::accumulate(values.begin(), values.end(), 0.0); };
  const ScalarTraces noisy = sum_of(std::span(traces).first(std::size_t{2} * kColourSpin));
  EXPECT_NEAR(total(sums.of(4).first(sites)), noisy.inverse, 1e-7);
  EXPECT_NEAR(total(sums.of(4).last(sites)), noisy.first_derivative, 1e-7);
  EXPECT_NEAR(sums.of(5)[7], sum_of(std::span(traces).last(kColourSpin)).inverse, 1e-8);
  EXPECT_EQ(std::ranges::count(sums.of(5).first(sites), 0.0), sites - 1);
}

TEST(ScalarTraces, NoisyOnesAndTheirSquareAreUnbiased) {
  const nlohmann::json entry = extension("quarks", 2);
  const auto engine = engine_with(field_of(entry));
  const double truth = entry.at("tr_inverse_M");
  for (const auto& [pieces, pairs] : {std::pair{1, 120}, {4, 20}}) {
    const CondensateScheme scheme{pieces, 1e-6};
    std::array<std::vector<double>, 4> deviations;
    for (int pair = 0; pair < pairs; ++pair) {
      CondensateData data{scheme, {}};
      for (const int replica : {2 * pair, 2 * pair + 1})
        data.replicas.push_back(scalar_replica(*engine, quarks_of(entry), scheme, replica));
      const double deviation = data.mean().inverse - truth;
      deviations[0].push_back(deviation);
      deviations[1].push_back(data.mean().inverse_squared - entry.at("tr_inverse_M_squared").get<double>());
      deviations[2].push_back(deviation * deviation - data.noise_variance());
      deviations[3].push_back(deviation * deviation);
    }
    const auto pull = [&](int k) {
      const std::vector<double>& x = deviations.at(k);
      return std::accumulate(x.begin(), x.end(), 0.0) /
             std::sqrt(std::inner_product(x.begin(), x.end(), x.begin(), 0.0));
    };
    for (int k = 0; k < 3; ++k) EXPECT_LT(std::abs(pull(k)), 3) << pieces << " " << k;
    if (pieces == 1) {
      EXPECT_GT(pull(3), 4) << "the plain square is biased";
    }
  }
}

TEST(SpacetimeProbing, KeepsNearSitesApart) {
  for (const auto& [pieces, nearest] : {std::pair{2, 2}, {4, 2}, {8, 2}, {16, 2}, {32, 4}, {256, 4}}) {
    std::set<int> used;
    int closest = 99;
    for (int site = 1; site < 4096; ++site) {
      const std::array x{site % 8, site / 8 % 8, site / 64 % 8, site / 512};
      const int piece = spacetime_piece(pieces, x[0], x[1], x[2], x[3]);
      used.insert(piece);
      if (piece == spacetime_piece(pieces, 0, 0, 0, 0)) closest = std::min(closest, x[0] + x[1] + x[2] + x[3]);
    }
    EXPECT_EQ(closest, nearest) << pieces;
    EXPECT_EQ(used.size(), pieces);
    EXPECT_EQ(*used.rbegin(), pieces - 1);
  }
}

using GpuScaleObservables = NeedsGpu;

TEST_F(GpuScaleObservables, AgreeWithTheCpu) {
  const GaugeField field = plain::random_links({6, 6, 6, 4}, 0.3, 2);
  const auto all_on = [&](const Device& device) {
    const auto engine = engine_with(field, device);
    std::vector<double> numbers;
    for (const FlowPoint& point : engine->ask(FlowQuery{0.1, 2}))
      numbers.insert(numbers.end(), {point.energy, point.charge});
    for (const auto& row : engine->ask(WilsonLoopQuery{{2, 0.1}}))
      numbers.insert(numbers.end(), row.begin(), row.end());
    const std::vector<Source> sources = condensate_sources({2}, field.extents, {1, 2, Purpose::condensate_noise});
    const auto quarks = engine->quarks({.kappa = 0.1, .csw = 1.4, .imaginary_mu = 0.7}, 1, 2);
    for (const bool with_derivatives : {false, true}) {
      DensitySums sums({}, 2, field.extents.spatial_volume(), 0, 1);
      const auto [a, b, c, d] = sum_of(quarks->ask(ScalarQuery{
          std::span(sources).subspan(10, 3), with_derivatives, {1e-12}, with_derivatives ? &sums : nullptr}));
      numbers.insert(numbers.end(), {a, b, c, d});
      std::ranges::copy(sums.values(), std::back_inserter(numbers));
    }
    for (const auto& [by_kappa, by_csw] : quarks->ask(SlopeQuery{std::span(sources).subspan(5, 3), {1e-12}}))
      numbers.insert(numbers.end(), {by_kappa, by_csw});
    return numbers;
  };
  EXPECT_THAT(all_on(gpus.devices.front()), testing::Pointwise(testing::DoubleNear(1e-8), all_on(one_cpu_thread())));
}

}  // namespace
}  // namespace fugacity
