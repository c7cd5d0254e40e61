// Each kind of kernel on the GPU against the CPU. 6x6x6x6 fills neither the last warp nor the last block.
#include <gmock/gmock.h>

#include <thread>

#include "cuda/api/queries/link_profiles.hpp"
#include "tests/cuda/reference/plain_lattice.hpp"
#include "tests/support/engines.hpp"
#include "tests/support/other_actions.hpp"

namespace fugacity {
namespace {

class GpuEngine : public NeedsGpu {
 protected:
  [[nodiscard]] std::array<std::unique_ptr<Engine>, 2> both(const GaugeField& field) const {
    return {engine_with(field), engine_with(field, gpus.devices.front())};
  }
  QuarkAction action{.kappa = 0.12, .csw = 1.4, .imaginary_mu = 0.7};
};

TEST_F(GpuEngine, GaugeOperationsAgree) {
  const auto [cpu, gpu] = both(plain::random_links({6, 6, 6, 6}, 0.2, 1));
  EXPECT_EQ(gpu->store().links, cpu->store().links);
  for (Engine* engine : {cpu.get(), gpu.get()}) {
    engine->randomize({.seed = 2});
    engine->rotate_centre(1);
    engine->reunitarize();
  }
  EXPECT_LT(plain::distance(gpu->store().links, cpu->store().links), 1e-14);
  EXPECT_EQ(gpu->count_links_outside_su3(1e-13), 0);
  EXPECT_GT(gpu->count_links_outside_su3(0), 0);
  const GaugeObservables expected = cpu->observables();
  const GaugeObservables found = gpu->observables();
  EXPECT_NEAR(found.plaquette, expected.plaquette, 1e-14);
  EXPECT_NEAR(found.rectangle, expected.rectangle, 1e-14);
  EXPECT_NEAR(found.link_trace, expected.link_trace, 1e-14);
  EXPECT_LT(std::abs(found.polyakov - expected.polyakov), 1e-14);
}

TEST_F(GpuEngine, TheHeatBathAgrees) {
  const GaugeField start = plain::random_links({6, 6, 6, 6}, 0.2, 1);
  const auto [cpu, gpu] = both(start);
  for (Engine* engine : {cpu.get(), gpu.get()}) engine->heat_bath({3, 0, 0.9, 2}, {5, 6, Purpose::heat_bath, 1}, 1);
  EXPECT_GT(plain::distance(cpu->store().links, start.links), 0.3);
  EXPECT_LT(plain::distance(gpu->store().links, cpu->store().links), 1e-11);
}

TEST_F(GpuEngine, ProfilesAgree) {
  const auto [cpu, gpu] = both(plain::random_links({6, 6, 6, 6}, 0.2, 1));
  EXPECT_THAT(gpu->ask(PolyakovFieldQuery{}),
              testing::Pointwise(testing::DoubleNear(1e-14), cpu->ask(PolyakovFieldQuery{})));
  const std::vector<SlicePlaquettes> expected = cpu->ask(SlicePlaquetteQuery{});
  const std::vector<SlicePlaquettes> found = gpu->ask(SlicePlaquetteQuery{});
  for (std::size_t t = 0; t < expected.size(); ++t) {
    EXPECT_NEAR(found.at(t).spatial, expected[t].spatial, 1e-14);
    EXPECT_NEAR(found.at(t).temporal, expected[t].temporal, 1e-14);
  }
}

// One changed bit among the leading 48 of an angle would move its phase by more than this bound.
TEST_F(GpuEngine, NoiseHasTheSameBits) {
  const auto [cpu, gpu] = both(plain::random_links({4, 6, 4, 4}, 0.2, 3));
  const RandomStream stream{0xfedcba9876543210, 0x0123456789abcdef, Purpose::second_tier_noise, 77};
  for (const Source& source : {Source{stream, 11}, Source{stream, 4, true, 2, 4, 3}}) {
    const QuarkField expected = cpu->quarks(action, 1, 1)->noise(source);
    const QuarkField found = gpu->quarks(action, 1, 1)->noise(source);
    for (std::size_t i = 0; i < expected.size(); ++i) ASSERT_LT(std::abs(found[i] - expected[i]), 1e-15);
  }
}

TEST_F(GpuEngine, BothSolversHandleAMixedBatch) {
  const GaugeField field = plain::random_links({6, 6, 6, 6}, 0.3, 4);
  const auto engine = engine_with(field, gpus.devices.front());
  const auto quarks = engine->quarks(action, 1, 3);
  std::vector<QuarkField> sources(3, plain::random_quarks(field.extents, 5));
  EXPECT_LT(plain::distance(quarks->apply(sources[0]), plain::apply_quark_matrix(field, action, sources[0])), 1e-14);
  for (int i = 0; i < 3; ++i) {
    for (auto& entry : sources[i]) entry *= std::array{1e-20, 0.0, 1e20}[i];
  }
  for (const SolverMethod method : {SolverMethod::bicgstab, SolverMethod::cg}) {
    const std::vector<QuarkField> solutions = quarks->solve(sources, {.tolerance = 1e-10, .method = method});
    EXPECT_EQ(solutions[1], sources[1]);
    for (const int i : {0, 2}) {
      EXPECT_LT(plain::distance(plain::apply_quark_matrix(field, action, solutions[i]), sources[i]), 1e-10);
    }
  }
  EXPECT_THROW(quarks->solve(sources, {.max_iterations = 3}), ComputationError);
}

// The second tolerance has spinors in 16 bits.
TEST_F(GpuEngine, LooseTracesAreTheFullOnesWithinTheirTolerance) {
  const auto [cpu, gpu] = both(plain::random_links({4, 6, 4, 4}, 0.3, 11));
  const std::array sources{Source{{}, 2, true, 1, 2, 1}, Source{{}, 7}};
  const auto full = cpu->quarks(action, 2, 2)->traces(sources, 2, {});
  for (const double tolerance : {1e-3, 1.5e-3}) {
    const auto quarks = gpu->quarks(action, 2, 2);
    const auto loose = quarks->traces(sources, 2, {.tolerance = tolerance, .is_loose = true});
    EXPECT_EQ(quarks->statistics().solves, 4) << "a solve was repeated in full";
    EXPECT_NEAR(std::log(quarks->statistics().worst_residual), std::log(tolerance), 2);
    for (const int i : {0, 1}) {
      const double size = std::abs(full[i].total[0]) + std::abs(full[i].total[1]);
      for (const int n : {0, 1}) EXPECT_LT(std::abs(loose[i].total[n] - full[i].total[n]), 1e-2 * size);
    }
  }
}

// Each batch finds the memory and the graphs of the one before.
TEST_F(GpuEngine, NoBitDependsOnTheBatchOrOnEarlierWork) {
  const auto engine = engine_with(plain::random_links({4, 4, 4, 4}, 0.3, 12), gpus.devices.front());
  std::vector<Source> sources;
  for (int n = 0; n < 5; ++n) sources.push_back({{.replica = n}, n, n % 2 == 0, n % 4, 1 << n});
  for (const SolverSettings solver : {SolverSettings{.tolerance = 3e-3, .is_loose = true}, {.tolerance = 1e-4}}) {
    std::vector<SourceTraces> expected;
    for (const int batch : {5, 1, 2, 5}) {
      const auto found = engine->quarks(action, 2, batch)->traces(sources, 2, solver);
      if (expected.empty()) expected = found;
      for (int n = 0; n < 5; ++n) EXPECT_EQ(found[n].total, expected[n].total) << "batch of " << batch;
    }
  }
}

TEST_F(GpuEngine, AnotherThreadMayGoOnWithWorkThatHasNotBeenSubmitted) {
  const auto [cpu, gpu] = both(plain::random_links({4, 4, 4, 4}, 0.2, 13));
  cpu->rotate_centre(1);
  std::thread([&engine = *gpu] { engine.rotate_centre(1); }).join();
  EXPECT_LT(plain::distance(gpu->store().links, cpu->store().links), 1e-15);
}

TEST_F(GpuEngine, ForcesInSinglePrecisionAgree) {
  for (const auto& [tolerance, c1, term, speed] : {std::tuple{1e-6, GaugeAction{}.c1, 0, 0.0},
                                                   {kRoughForceTolerance, GaugeAction{}.c1, 0, 2.0},
                                                   {kRoughForceTolerance, 0.0, 1, 0.0}}) {
    const auto engines = both(plain::random_links({4, 6, 4, 4}, 0.3, 9));
    for (const auto& engine : engines) {
      const auto dynamics = engine->dynamics({2, c1}, action, std::vector(term, 0.3));
      dynamics->set_line_speed(speed);
      dynamics->draw_pseudofermion(term, {.seed = 10}, {});
      dynamics->kick_with_gradient(
          0.1, 0.01, [&, tolerance = tolerance](double step) { dynamics->kick_by_rough_gauge_force(step, tolerance); });
      dynamics->kick_together([&, term = term, tolerance = tolerance] {
        dynamics->kick_by_quark_force(term, 0.1, {.tolerance = tolerance});
        dynamics->kick_by_rough_gauge_force(0.1, tolerance);
      });
      dynamics->move_links(0.1);
    }
    EXPECT_LT(plain::distance(engines[1]->store().links, engines[0]->store().links), 0.1 * tolerance);
  }
}

TEST_F(GpuEngine, TermsKickedTogetherMoveTheLinksAsOneByOneOnTheCpu) {
  const std::array terms{0, 1};
  for (const auto& [tolerance, allowed] : {std::pair{1e-9, 1e-10}, {1e-6, 1e-7}, {kRoughForceTolerance, 1e-5}}) {
    const auto engines = both(plain::random_links({}, 0.3, 9));
    for (const auto& engine : engines) {
      const auto dynamics = engine->dynamics({.beta = 2}, action, std::array{0.3});
      for (const int term : terms) dynamics->draw_pseudofermion(term, {.seed = 10, .replica = term}, {});
      if (engine == engines[0]) {
        for (const int term : terms) dynamics->kick_by_quark_force(term, 0.1, {.tolerance = tolerance});
      } else {
        dynamics->kick_by_quark_forces(terms, 0.1, {.tolerance = tolerance});
      }
      dynamics->move_links(0.1);
    }
    EXPECT_LT(plain::distance(engines[1]->store().links, engines[0]->store().links), allowed);
  }
}

TEST_F(GpuEngine, StoutLinksAndAnisotropyGiveTheSameTracesAndForces) {
  for (const int which : {0, 1, 2}) {
    const QuarkAction& quark = kOtherActions.at(which);
    const auto engines = both(plain::random_links({4, 6, 4, 4}, 0.3, 9));
    const std::array sources{Source{{.seed = 5}, 3}};
    const auto trace_on = [&](int i) {
      return engines.at(i)->quarks(quark, 1, 1)->traces(sources, 1, {.tolerance = 1e-9})[0].total[0];
    };
    EXPECT_LT(std::abs(trace_on(1) - trace_on(0)), 1e-7);
    for (const auto& [tolerance, allowed] : {std::pair{1e-9, 1e-10}, {kRoughForceTolerance, 1e-5}}) {
      std::array<double, 2> gauge_actions{};
      for (const int i : {0, 1}) {
        const auto dynamics = engines.at(i)->dynamics(gluons_for(quark), quark, {});
        dynamics->set_line_speed(which);
        gauge_actions.at(i) = dynamics->gauge_action();
        dynamics->draw_pseudofermion(0, {.seed = 10}, {});
        dynamics->kick_together([&, tolerance = tolerance] {
          dynamics->kick_by_quark_force(0, 0.1, {.tolerance = tolerance});
          dynamics->kick_by_rough_gauge_force(0.1, tolerance);
        });
        dynamics->move_links(0.1);
      }
      EXPECT_NEAR(gauge_actions[1], gauge_actions[0], 1e-6);
      EXPECT_LT(plain::distance(engines[1]->store().links, engines[0]->store().links), allowed);
    }
  }
}

TEST_F(GpuEngine, ActionsAndForcesAgree) {
  const SolverSettings solver{.tolerance = 1e-12};
  const std::array shifts{0.3};
  const auto engines = both(plain::random_links({4, 6, 4, 4}, 0.3, 6));
  std::array<std::vector<double>, 2> energies;
  for (int i = 0; i < 2; ++i) {
    const auto dynamics = engines[i]->dynamics({.beta = 2}, action, shifts);
    dynamics->draw_momenta({.seed = 7});
    dynamics->remember_links();
    dynamics->move_links(1);
    dynamics->restore_links();
    dynamics->kick_by_gauge_force(0.1);
    for (int term = 0; term < 2; ++term) {
      energies[i].push_back(dynamics->draw_pseudofermion(term, {.seed = 8, .replica = term}, solver));
      dynamics->set_line_speed(2 * term);
      dynamics->kick_by_quark_force(term, 0.1, solver);
      dynamics->move_links(0.1);
      energies[i].insert(energies[i].end(),
                         {dynamics->quark_action(term, solver), dynamics->gauge_action(), dynamics->kinetic_energy()});
    }
  }
  for (std::size_t k = 0; k < energies[0].size(); ++k) EXPECT_NEAR(energies[1][k], energies[0][k], 1e-8);
  EXPECT_LT(plain::distance(engines[1]->store().links, engines[0]->store().links), 1e-12);
}

}  // namespace
}  // namespace fugacity
