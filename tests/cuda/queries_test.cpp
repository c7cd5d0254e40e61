// Which object answers a query, and how the quark queries share their sources among threads.
#include <gmock/gmock.h>

#include "cuda/api/memory_needs.hpp"
#include "cuda/api/queries/determinant_slopes.hpp"
#include "cuda/api/queries/link_profiles.hpp"
#include "cuda/api/queries/local_lines.hpp"
#include "cuda/api/queries/scalar_traces.hpp"
#include "cuda/api/queries/wilson_flow.hpp"
#include "cuda/api/queries/wilson_loops.hpp"
#include "tests/cuda/reference/plain_lattice.hpp"
#include "tests/support/engines.hpp"

namespace fugacity {
namespace {

template <class Object, class Query>
concept CanAsk = requires(Object& object, const Query& query) {
  object.ask(query);
};

template <class Right, class Wrong, class... Queries>
constexpr bool kOnlyFirstAnswers = ((CanAsk<Right, Queries> && !CanAsk<Wrong, Queries>)&&...);

static_assert(kOnlyFirstAnswers<Quarks, Engine, MesonQuery, ScalarQuery, SlopeQuery>);
static_assert(kOnlyFirstAnswers<Engine, Quarks, LineQuery, LocalLineQuery, CoulombGaugeQuery, StrangeMesonQuery,
                                WilsonLoopQuery, FlowQuery, SlicePlaquetteQuery, PolyakovFieldQuery>);

/// As a client of version 0.2 would write it for an engine of its own.
struct ClientQuery {
  using Answer = int;
};

TEST(Queries, OfAClientCompileAndAreRefusedByOurEngine) {
  static_assert(CanAsk<Quarks, ClientQuery>);
  EXPECT_THROW(make_engine(one_cpu_thread(), {})->ask(ClientQuery{}), ComputationError);
}

constexpr QuarkAction kBothFlavours{.kappa = 0.12, .csw = 1.2, .kappa_strange = 0.1};

/// Two replicas, with an odd number of sources in all.
std::vector<Source> scalar_sources() {
  std::vector<Source> sources(13);
  for (int i = 0; i < 13; ++i) sources[i] = {.noise = {.seed = 5, .replica = i / 7}, .component = i % kColourSpin};
  return sources;
}

std::vector<double> numbers_of(std::initializer_list<MesonCorrelators> mesons) {
  std::vector<double> numbers;
  for (const MesonCorrelators& meson : mesons) {
    for (const auto& channel : {meson.pseudoscalar, meson.vector, meson.axial})
      numbers.insert(numbers.end(), channel.begin(), channel.end());
  }
  return numbers;
}

class QuarkQueries : public testing::Test {
 protected:
  [[nodiscard]] std::unique_ptr<Engine> engine_on(int threads) const {
    return engine_with(field, find_cpus(threads).front());
  }

  GaugeField field = plain::random_links({4, 4, 4, 6}, 0.3, 6);
  std::array<int, 2> sites{317, 40};
  /// Pairs of threads and largest batch. With the last one some threads would have no source.
  std::vector<std::pair<int, int>> divisions{{1, 5}, {2, 2}, {2, 24}, {3, 7}, {5, 24}, {3, 2}};
};

TEST_F(QuarkQueries, TheCondensateAndItsDensitiesDependOnNeitherThreadsNorBatch) {
  for (const bool with_derivatives : {false, true}) {
    const auto condensate = [&](int threads, int batch) {
      const auto engine = engine_on(threads);
      const auto quarks = engine->quarks(kBothFlavours, 1, batch);
      DensitySums sums({}, with_derivatives ? 2 : 1, field.extents.spatial_volume(), 0, 2);
      std::vector<double> numbers;
      for (const auto& [a, b, c, d] : quarks->ask(ScalarQuery{scalar_sources(), with_derivatives, {1e-6}, &sums}))
        numbers.insert(numbers.end(), {a, b, c, d});
      numbers.insert(numbers.end(), sums.values().begin(), sums.values().end());
      EXPECT_EQ(quarks->statistics().solves, with_derivatives ? 26 : 13);
      EXPECT_THAT(quarks->ask(ScalarQuery{}), testing::IsEmpty());
      return numbers;
    };
    const std::vector<double> expected = condensate(1, 1);
    for (const auto& [threads, batch] : divisions) EXPECT_EQ(condensate(threads, batch), expected) << threads;
  }
}

// M is linear in K and in c_SW, so a difference is its derivative.
TEST_F(QuarkQueries, SlopesAreThoseOfThePlainMatrixOnAnyThreadsAndBatch) {
  for (const QuarkAction& action : {QuarkAction{0.11, 1.2, kLightFlavours, 0.7, 0, false, {2, 0.1}}, {0.12, 0}}) {
    const std::vector<Source> sources = scalar_sources();
    const auto slopes_with = [&](int threads, int batch) {
      return engine_on(threads)->quarks(action, 1, batch)->ask(SlopeQuery{sources, {1e-12}});
    };
    const std::vector<DeterminantSlopes> slopes = slopes_with(1, 1);
    const auto engine = engine_on(1);
    const auto quarks = engine->quarks(action, 1, 1);
    for (const int i : {1, 10}) {
      const QuarkField eta = quarks->noise(sources[i]);
      const QuarkField x = quarks->solve({&eta, 1}, {1e-12}).front();
      const auto slope_by = [&](double QuarkAction::*coupling) {
        QuarkAction other = action;
        other.*coupling += 1;
        return (plain::dot(eta, plain::apply_quark_matrix(field, other, x)) - plain::dot(eta, eta)).real();
      };
      EXPECT_NEAR(slopes[i].by_kappa, slope_by(&QuarkAction::kappa), 1e-8);
      EXPECT_NEAR(slopes[i].by_csw, slope_by(&QuarkAction::csw), 1e-8);
    }
    const std::vector<DeterminantSlopes> shared = slopes_with(3, 7);
    for (std::size_t i = 0; i < slopes.size(); ++i)
      EXPECT_THAT(shared[i], testing::FieldsAre(slopes[i].by_kappa, slopes[i].by_csw));
  }
}

TEST_F(QuarkQueries, MesonsDependOnNeitherThreadsNorBatch) {
  for (const int count : {1, 2}) {
    const MesonQuery query{kTime, std::span(sites).first(count), {1e-6}};
    const auto mesons = [&](int threads, int batch) {
      return numbers_of({engine_on(threads)->quarks(kBothFlavours, 1, batch)->ask(query)});
    };
    const std::vector<double> expected = mesons(1, 1);
    for (const auto& [threads, batch] : divisions) EXPECT_EQ(mesons(threads, batch), expected) << threads;
  }
}

TEST_F(QuarkQueries, StrangeMesonsDoNotDependOnTheThreads) {
  const auto mesons = [&](int threads) {
    const auto [light, strange] = engine_on(threads)->ask(StrangeMesonQuery{kBothFlavours, {kTime, sites, {1e-6}}});
    return numbers_of({light, strange.kaon, strange.eta});
  };
  const std::vector<double> expected = mesons(1);
  for (const int threads : {2, 3, 5}) EXPECT_EQ(mesons(threads), expected) << threads;
}

TEST_F(QuarkQueries, PassOnTheFailureOfAnyThread) {
  const auto engine = engine_on(2);
  const auto quarks = engine->quarks(kBothFlavours, 1, kColourSpin);
  const SolverSettings hopeless{.max_iterations = 1};
  EXPECT_THROW(quarks->ask(MesonQuery{kTime, sites, hopeless}), ComputationError);
  EXPECT_THROW(quarks->ask(ScalarQuery{scalar_sources(), true, hopeless}), ComputationError);
}

TEST_F(QuarkQueries, TakeThePredictedMemoryOnTwoThreads) {
  const auto engine = engine_on(2);
  const double volume = field.extents.volume();
  const auto mesons = [](Quarks& quarks) { quarks.ask(MesonQuery{kTime, std::array{0}, {0.1}}); };
  const auto condensate = [](Quarks& quarks) { quarks.ask(ScalarQuery{scalar_sources(), true, {0.1}}); };
  const auto strange = [](Engine& own) { own.ask(StrangeMesonQuery{kBothFlavours, {kTime, std::array{0}, {0.1}}}); };
  EXPECT_LE(peak_allocation([&] { mesons(*engine->quarks(kBothFlavours, 1, 2)); }),
            1.01 * (quarks_memory(field.extents, 1, 2) + memory_per_site(mesons) * volume));
  EXPECT_LE(peak_allocation([&] { strange(*engine); }), 1.01 * memory_per_site(strange) * volume);
  // The prediction is for one source at a time. Further ones take their fields only if the memory is free.
  const auto quarks = engine->quarks(kBothFlavours, 1, 2);
  EXPECT_LE(peak_allocation([&] { condensate(*quarks); }), 2 * memory_per_site(condensate) * volume);
}

}  // namespace
}  // namespace fugacity
