#include <gmock/gmock.h>

#include <numbers>

#include "cuda/api/queries/link_profiles.hpp"
#include "cuda/lattice/site_tables.hpp"
#include "tests/cuda/reference/plain_algebra.hpp"
#include "tests/cuda/reference/plain_lattice.hpp"
#include "tests/support/engines.hpp"

namespace fugacity {
namespace {

TEST(Extents, RefusesWhatIsOddSmallOrMalformed) {
  EXPECT_EQ(Extents::parse("4x6x8x10"), Extents(4, 6, 8, 10));
  for (const char* text : {"5x4x4x4", "4x4x4x2", "4x4x4x0", "4x4x4x-4", "4x4x4", "4x4x4x4x4", "4x4x4x4 ", "", "4,4,4,4",
                           "1000x1000x1000x1000", "99999999999x4x4x4"}) {
    EXPECT_THROW(Extents::parse(text), InputError) << text;
  }
}

TEST(SiteTables, EveryLaneFindsItsTrueNeighbourForEveryLaneCount) {
  for (const Extents& e :
       {Extents(4, 4, 4, 4), Extents(6, 6, 6, 6), Extents(4, 6, 4, 4), Extents(10, 6, 8, 4), Extents(8, 4, 12, 4)}) {
    const int half = e.volume() / 2;
    for (int lanes = 1; lanes <= max_sublattices(e); lanes *= 2) {
      const SiteTables tables = make_site_tables(e, lanes);
      int wrong = 0;
      for (int k = 0; k < e.volume() * kDirections; ++k) {
        const int index = k % half;
        const int direction = k / half % kDirections;
        const int parity = k / half / kDirections;
        const int mu = direction % kDimensions;
        int stride = 1;
        for (int nu = 0; nu < mu; ++nu) stride *= e[nu];
        const int site = tables.lexicographic[parity * half + index];
        const int x = site / stride % e[mu];
        const int expected = site + stride * ((x + (direction == mu ? 1 : e[mu] - 1)) % e[mu] - x);
        const int neighbour = tables.neighbours[k / lanes] ^ (index % lanes);
        wrong += tables.lexicographic[(1 - parity) * half + neighbour] != expected ? 1 : 0;
      }
      EXPECT_EQ(wrong, 0) << e.to_string() << " with " << lanes << " lanes";
    }
    EXPECT_GE(max_sublattices(e), 8);
  }
}

TEST(GaugeEngine, ObservablesMatchThePlainCodeOnEveryInstructionSet) {
  for (const Extents& extents : {Extents(4, 4, 4, 4), Extents(4, 6, 4, 4), Extents(6, 6, 6, 6)}) {
    const GaugeField field = plain::random_links(extents, 0.2, 1);
    const GaugeObservables expected = plain::observables(field);
    for (const Device& device : find_cpus(1)) {
      SCOPED_TRACE(extents.to_string() + " " + device.name);
      const auto engine = engine_with(field, device);
      const GaugeObservables found = engine->observables();
      EXPECT_NEAR(found.plaquette, expected.plaquette, 1e-12);
      EXPECT_NEAR(found.rectangle, expected.rectangle, 1e-12);
      EXPECT_NEAR(found.link_trace, expected.link_trace, 1e-12);
      EXPECT_LT(std::abs(found.polyakov - expected.polyakov), 1e-12);
      EXPECT_EQ(engine->store().links, field.links);
    }
  }
}

TEST(GaugeEngine, ProfilesMatchThePlainCodeOnEveryInstructionSet) {
  const Extents extents(4, 8, 12, 4);
  const int space = extents.spatial_volume();
  const GaugeField field = plain::random_links(extents, 0.2, 5);
  const auto loop = [&](int site, const std::vector<int>& steps) {
    return plain::third_of_trace(plain::path(field, site, steps)).real();
  };
  std::vector<SlicePlaquettes> expected(extents[kTime]);
  for (int site = 0; site < extents.volume(); ++site) {
    for (int mu = 1; mu <= 3; ++mu) {
      const int nu = mu % 3 + 1;
      expected[site / space].spatial += loop(site, {mu, nu, -mu, -nu}) / (3 * space);
      expected[site / space].temporal += loop(site, {mu, 4, -mu, -4}) / (3 * space);
    }
  }
  for (const Device& device : find_cpus(1)) {
    SCOPED_TRACE(device.name);
    const auto engine = engine_with(field, device);
    const std::vector<SlicePlaquettes> slices = engine->ask(SlicePlaquetteQuery{});
    for (int t = 0; t < extents[kTime]; ++t) {
      EXPECT_NEAR(slices.at(t).spatial, expected[t].spatial, 1e-12);
      EXPECT_NEAR(slices.at(t).temporal, expected[t].temporal, 1e-12);
    }
    const std::vector<double> lines = engine->ask(PolyakovFieldQuery{});
    for (int site = 0; site < space; ++site) ASSERT_NEAR(lines.at(site), loop(site, {4, 4, 4, 4}), 1e-12);
  }
}

TEST(GaugeEngine, CentreRotationTurnsOnlyThePolyakovLoop) {
  const auto engine = engine_with(plain::random_links({4, 4, 4, 6}, 0.2, 2));
  const GaugeObservables before = engine->observables();
  engine->rotate_centre(-1);
  const GaugeObservables after = engine->observables();
  EXPECT_NEAR(after.plaquette, before.plaquette, 1e-13);
  EXPECT_NEAR(after.rectangle, before.rectangle, 1e-13);
  EXPECT_LT(std::abs(after.polyakov - std::polar(1.0, -2 * std::numbers::pi / 3) * before.polyakov), 1e-13);
}

TEST(GaugeEngine, RandomLinksHaveTheMomentsOfTheHaarMeasure) {
  const auto engine = make_engine(one_cpu_thread(), {8, 8, 8, 8});
  engine->randomize({.seed = 3});
  EXPECT_EQ(engine->count_links_outside_su3(1e-13), 0);
  const GaugeField field = engine->store();
  const double links = 4.0 * field.extents.volume();
  std::complex<double> first = 0;
  std::complex<double> third = 0;
  double second = 0;
  for (std::size_t i = 0; i < field.links.size(); i += 9) {
    const std::complex<double> trace = field.links[i] + field.links[i + 4] + field.links[i + 8];
    first += trace / links;
    second += std::norm(trace) / links;
    third += trace * trace * trace / links;
  }
  // ⟨tr U⟩ = 0 and ⟨|tr U|²⟩ = ⟨(tr U)³⟩ = 1, with variances 1, 1 and 5.
  EXPECT_LT(std::abs(first), 4 / std::sqrt(links));
  EXPECT_NEAR(second, 1, 4 / std::sqrt(links));
  EXPECT_LT(std::abs(third - 1.0), 4 * std::sqrt(5 / links));
}

TEST(GaugeEngine, CountsAndMendsLinksOutsideTheGroup) {
  GaugeField field = plain::random_links({}, 0.3, 4);
  field.links[100] += 1e-4;
  const auto engine = engine_with(field);
  EXPECT_EQ(engine->count_links_outside_su3(1e-6), 1);
  engine->reunitarize();
  EXPECT_EQ(engine->count_links_outside_su3(1e-13), 0);
  EXPECT_LT(plain::distance(engine->store().links, field.links), 1e-5);
  field.links[1000] = std::nan("");
  EXPECT_EQ(engine_with(field)->count_links_outside_su3(1e-2), 1);
}

TEST(GaugeEngine, RefusesALatticeBeyondMemory) {
  EXPECT_THAT(
      [] {
        make_engine(one_cpu_thread(), {256, 256, 256, 64});
      },
      testing::ThrowsMessage<InputError>(testing::HasSubstr("too big for memory")));
}

TEST(Philox, GivesTheKnownAnswerOfItsAuthors) {
  // Counter 0 and key 0, from the test vectors of Random123.
  EXPECT_EQ(uniform_random({}), unit_interval(0x6627e8d5, 0xe169c58d));
}

}  // namespace
}  // namespace fugacity
