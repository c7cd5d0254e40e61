// The densities d_n(x) that replicas keep.
#include <gmock/gmock.h>

#include <fstream>
#include <nlohmann/json.hpp>
#include <numeric>

#include "host/io/gauge/gauge_file.hpp"
#include "host/noise/replicas.hpp"
#include "tests/cuda/reference/plain_lattice.hpp"
#include "tests/support/engines.hpp"

namespace fugacity {
namespace {

struct DensityJob {
  QuarkAction action;
  TraceRequest request;
  Flavour flavour = Flavour::light;
  int batch = 64;

  [[nodiscard]] std::vector<Tier> on(Engine& engine, std::vector<Tier> tiers = {}) const {
    const TracePlan plan = plan_traces(request, engine.extents()).for_flavour(action, flavour);
    if (tiers.empty()) tiers = empty_tiers(plan);
    const auto quarks = engine.quarks(action.of(flavour), plan.order, batch);
    add_replicas_with_densities(plan, 1, 0, std::bind_front(&Quarks::traces_and_densities, quarks.get()), tiers);
    return tiers;
  }
};

const QuarkAction kHeavyQuarks{.kappa = 0.08, .csw = 1.5, .imaginary_mu = 0.7, .kappa_strange = 0.07};

std::vector<DensityJob> jobs_of_every_scheme() {
  return {{kHeavyQuarks, {3, "paper", {}, 2, 1}},
          {kHeavyQuarks, {2, "time", {}, 1}, Flavour::strange},
          {{0.08, 1.5}, {8, "probe1", {}, 2}},
          {kHeavyQuarks, {3, "probe4", "probe2", 3, 2}, Flavour::strange},
          {kHeavyQuarks, {1, "exact"}}};
}

void expect_sums(const Tier& tier, int order, const Extents& extents) {
  ASSERT_EQ(tier.densities.size(), tier.replicas.size());
  for (std::size_t replica = 0; replica < tier.replicas.size(); ++replica) {
    auto next = tier.densities[replica].begin();
    for (int n = tier.lowest_order; n <= tier.highest_order(order); ++n) {
      const auto first = std::exchange(next, next + extents.spatial_volume());
      const double norm = std::sqrt(std::inner_product(first, next, first, 0.0));
      EXPECT_GT(norm, 0);
      EXPECT_NEAR(std::accumulate(first, next, 0.0), tier.replicas[replica][n - 1], 1e-5 * norm)
          << tier.dilution << ", D_" << n;
    }
    EXPECT_EQ(next, tier.densities[replica].end());
  }
}

TEST(Densities, AddUpToTheTracesInEveryScheme) {
  const auto engine = engine_with(plain::random_links({6, 4, 4, 4}, 0.3, 1));
  for (const DensityJob& job : jobs_of_every_scheme()) {
    for (const Tier& tier : job.on(*engine)) expect_sums(tier, job.request.order, engine->extents());
  }
}

TEST(Densities, MatchTheDenseReferenceSiteBySite) {
  const auto reference = nlohmann::json::parse(std::ifstream(FUGACITY_DATA_DIR "/reference/densities.json"));
  const auto engine =
      engine_with(read_gauge_file(FUGACITY_DATA_DIR "/" + reference.at("file").get<std::string>()).field);
  const DensityJob job{{reference.at("kappa"), reference.at("csw"), kLightFlavours, reference.at("imaginary_mu")},
                       {.order = 8, .dilution = "exact"}};
  const std::vector<float> found = job.on(*engine).at(0).densities.at(0);
  ASSERT_EQ(found.size(), 8 * 64);
  auto next = found.begin();
  for (const auto& row : reference.at("d")) {
    for (const double expected : row) EXPECT_NEAR(*next++, expected, 2e-7 * std::max(1.0, std::abs(expected)));
  }
}

// Products of replicas are unbiased at each site only if all replicas have the same expectation there.
TEST(Densities, OfEveryReplicaScatterAboutTheMeanOverAllSlices) {
  GaugeField field = plain::random_links({}, 0.5, 2);
  constexpr int kReplicas = 400;
  const QuarkAction action{0.12, 1.5};
  const Tier noisy =
      DensityJob{action, {.order = 1, .dilution = "probe8", .noise = kReplicas}}.on(*engine_with(field)).at(0);
  std::vector<std::vector<float>> slices;
  std::vector<double> mean(64);
  for (int t = 0; t < 4; ++t) {
    slices.push_back(
        DensityJob{action, {.order = 1, .dilution = "exact"}}.on(*engine_with(field)).at(0).densities.at(0));
    for (int x = 0; x < 64; ++x) mean[x] += slices[t][x] / 4;
    std::rotate(field.links.begin(), field.links.begin() + std::ssize(field.links) / 4, field.links.end());
  }
  // Every fourth replica would always lie on slice 0 if they took the slices in turn.
  const auto chi2_per_site = [&](const auto& expected) {
    double sum = 0;
    for (int x = 0; x < 64; ++x) {
      double deviations = 0;
      double squares = 0;
      for (int replica = 0; replica < kReplicas; replica += 4) {
        deviations += noisy.densities[replica][x] - expected[x];
        squares += std::pow(noisy.densities[replica][x] - expected[x], 2);
      }
      sum += deviations * deviations / squares / 64;
    }
    return sum;
  };
  EXPECT_LT(chi2_per_site(mean), 3);
  EXPECT_GT(chi2_per_site(slices[0]), 10);
}

TEST(Densities, HaveTheSameBitsForAnyThreadsBatchesAndStages) {
  const GaugeField field = plain::random_links({}, 0.3, 3);
  DensityJob job{kHeavyQuarks, {3, "probe2", "probe1", 5, 3}};
  const std::vector<Tier> expected = job.on(*engine_with(field));
  const DensityJob start{kHeavyQuarks, {3, "probe2", "probe1", 2, 1}};
  job.batch = 5;
  const auto engine = engine_with(field, find_cpus(3).front());
  const std::vector<Tier> found = job.on(*engine, start.on(*engine));
  for (int tier = 0; tier < 2; ++tier) {
    EXPECT_EQ(found[tier].densities, expected[tier].densities);
    EXPECT_EQ(found[tier].replicas, expected[tier].replicas);
  }
}

TEST(Densities, StayAwayFromATierThatBeganWithout) {
  const auto engine = engine_with(plain::random_links({}, 0.3, 4));
  const DensityJob whole{kHeavyQuarks, {.order = 1, .dilution = "probe1", .noise = 6, .no_densities = true}};
  const DensityJob start{kHeavyQuarks, {.order = 1, .dilution = "probe1", .noise = 2, .no_densities = true}};
  const Tier found =
      DensityJob{kHeavyQuarks, {.order = 1, .dilution = "probe1", .noise = 6}}.on(*engine, start.on(*engine)).at(0);
  EXPECT_THAT(found.densities, testing::IsEmpty());
  EXPECT_EQ(found.replicas, whole.on(*engine).at(0).replicas);
}

using GpuDensities = NeedsGpu;

template <class Number>
void expect_close(const std::vector<Number>& found, const std::vector<Number>& expected, double share_of_largest) {
  const double largest = std::abs(std::ranges::max(expected, {}, [](Number value) { return std::abs(value); }));
  ASSERT_EQ(found.size(), expected.size());
  for (std::size_t i = 0; i < found.size(); ++i) ASSERT_NEAR(found[i], expected[i], share_of_largest * largest) << i;
}

TEST_F(GpuDensities, AgreeWithTheCpuInEveryScheme) {
  const GaugeField field = plain::random_links({}, 0.3, 6);
  for (DensityJob job : jobs_of_every_scheme()) {
    SCOPED_TRACE(job.request.dilution);
    job.request.tolerance = 1e-11;
    const auto expected = job.on(*engine_with(field));
    const auto found = job.on(*engine_with(field, gpus.devices.front()));
    for (std::size_t tier = 0; tier < found.size(); ++tier)
      expect_close(found[tier].densities.back(), expected[tier].densities.back(), 1e-6);
  }
}

// The second tolerance has spinors in 16 bits.
TEST_F(GpuDensities, OfLooseSolvesAreTheFullOnesWithinTheirToleranceAndAddUp) {
  const GaugeField field = plain::random_links({}, 0.3, 7);
  const auto gpu = engine_with(field, gpus.devices.front());
  const std::vector<Source> sources = Dilution("probe1").sources(field.extents, {});
  const auto densities = [&](Engine& engine, const SolverSettings& solver) {
    DensitySums sums({.total = {1, 1}}, 2, 64, 0, 1);
    engine.quarks({0.12, 1.5}, 2, 4)->traces_and_densities(sources, 2, solver, &sums);
    return std::vector(sums.values().begin(), sums.values().end());
  };
  const std::vector<double> full = densities(*engine_with(field), {});
  for (const double tolerance : {1e-3, 1.5e-3})
    expect_close(densities(*gpu, {.tolerance = tolerance, .is_loose = true}), full, 1e-2);
  for (const Tier& tier : DensityJob{kHeavyQuarks, {2, "probe2", "probe1", 2, 1}}.on(*gpu))
    expect_sums(tier, 2, field.extents);
}

}  // namespace
}  // namespace fugacity
