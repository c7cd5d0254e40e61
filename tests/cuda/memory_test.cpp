// The memory that a job is said to need, against what it allocates.
#include "cuda/api/memory_needs.hpp"
#include "tests/support/engines.hpp"

namespace fugacity {

namespace {

TEST(MemoryNeeds, AreThoseOfALargerLatticeAtAnyOrderAndBatch) {
  const Extents extents(8, 8, 8, 6);
  const auto engine = make_engine(one_cpu_thread(), extents);
  const QuarkAction quark{0.1, 1};
  const double solver = peak_allocation([&] { engine->quarks(quark, 4, 5)->traces(std::vector<Source>(5), 4, {}); });
  EXPECT_NEAR(quarks_memory(extents, 4, 5), solver, 0.01 * solver);

  const double hmc = peak_allocation([&] {
    const auto dynamics = engine->dynamics({2}, quark, std::array{0.1, 0.5});
    dynamics->draw_pseudofermion(0, {}, {});
    dynamics->kick_by_quark_force(0, 0.1, {.tolerance = 1e-4});
    dynamics->kick_by_gauge_force(0.1);
  });
  EXPECT_NEAR(dynamics_memory(extents, quark, 2), hmc, 0.01 * hmc);
  // Links, their copy for the host, and three more there.
  EXPECT_NEAR(engine_memory(extents) / extents.volume(), 5 * 576, 50);
}

TEST(Engine, RefusesAnUnknownQueryAndHmcWithOtherFlavours) {
  const auto engine = make_engine(one_cpu_thread(), {});
  EXPECT_THROW(static_cast<Respondent&>(*engine).ask(MesonQuery{kTime, std::array{0}, {}}), ComputationError);
  EXPECT_THROW(engine->dynamics({2}, {.kappa = 0.1, .flavours = 3}, {}), InputError);
  EXPECT_THROW(engine->dynamics({2}, {.kappa = 0.1, .flavours = 1}, std::array{0.3}), InputError);
}

}  // namespace

}  // namespace fugacity
