// The memory that a job is said to need, against what it allocates.
#include <gmock/gmock.h>

#include "cuda/api/host_memory.hpp"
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
  QuarkAction smeared = quark;
  smeared.stout = {3, 0.1, true};
  const double with_stout =
      peak_allocation([&] { engine->dynamics({2}, smeared, {})->kick_by_quark_force(0, 0.1, {.tolerance = 1e-4}); });
  EXPECT_NEAR(dynamics_memory(extents, smeared, 0), with_stout, 0.01 * with_stout);
  const auto building = [&](const QuarkAction& action) {
    return peak_allocation([&] { engine->quarks(action, 1, 1); });
  };
  EXPECT_EQ(building(smeared), building(quark));
  // Links, their copy for the host, and three more there.
  EXPECT_NEAR(engine_memory(extents) / extents.volume(), 5 * 576, 50);
}

auto is_refused_by(const std::string& owner) {
  return testing::ThrowsMessage<InputError>(testing::HasSubstr("and " + owner + " has"));
}

TEST(MemoryNeeds, OfACpuIncludeTheCopiesOnTheHost) {
  const Extents extents(8, 8, 8, 8);
  EXPECT_EQ(host_copies_memory(extents), 3 * 576 * extents.volume());
  const Device cpu = one_cpu_thread();
  const double bytes = engine_memory(extents);
  const auto fitting = static_cast<int>(free_memory(cpu) / bytes);
  EXPECT_NEAR(times_fitting(cpu, extents, bytes, {}), fitting, 0.25 * fitting);
  EXPECT_NO_THROW(require_engine_memory(cpu, extents, bytes, {fitting / 2, fitting / 2}, "a job"));
  EXPECT_THAT(
      [&] {
        require_engine_memory(cpu, extents, bytes, {2 * fitting, 2 * fitting}, "a job");
      },
      is_refused_by(cpu.describe()));
}

class GpuMemory : public NeedsGpu {};

TEST_F(GpuMemory, AndThatOfTheHostEachHaveTheirOwnLimit) {
  const Device& gpu = gpus.devices.front();
  const Extents extents(16, 16, 16, 16);
  const double copies = host_copies_memory(extents);
  const auto needing = [&](double bytes, EngineCount engines) {
    return [=] { require_engine_memory(gpu, extents, bytes, engines, "a job"); };
  };
  const double card = free_memory(gpu);
  EXPECT_NO_THROW(needing(card + 0.5 * copies, {})());
  EXPECT_NO_THROW(needing(card / 2 + 0.5 * copies, {2, 2})());
  EXPECT_THAT(needing(card + 1.5 * copies, {}), is_refused_by(gpu.describe()));
  EXPECT_THAT(needing(card / 2 + 1.5 * copies, {2, 2}), is_refused_by(gpu.describe()));
  EXPECT_NEAR(times_fitting(gpu, extents, card / 2 + copies, {}), 2, 1e-3);

  const EngineCount crowd{.on_host = static_cast<int>(4 * static_cast<double>(available_host_memory()) / copies)};
  EXPECT_THAT(needing(2 * copies, crowd), is_refused_by("the host"));
  EXPECT_NEAR(times_fitting(gpu, extents, 2 * copies, crowd), 0.25, 0.1);
}

TEST(Engine, RefusesAnUnknownQueryAndHmcWithOtherFlavours) {
  const auto engine = make_engine(one_cpu_thread(), {});
  EXPECT_THROW(static_cast<Respondent&>(*engine).ask(MesonQuery{kTime, std::array{0}, {}}), ComputationError);
  EXPECT_THROW(engine->dynamics({2}, {.kappa = 0.1, .flavours = 3}, {}), InputError);
  EXPECT_THROW(engine->dynamics({2}, {.kappa = 0.1, .flavours = 1}, std::array{0.3}), InputError);
}

}  // namespace

}  // namespace fugacity
