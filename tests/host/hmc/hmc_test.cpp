#include <gmock/gmock.h>

#include <random>

#include "host/hmc/checkpoint.hpp"
#include "host/hmc/step_tuning.hpp"
#include "host/hmc/summary.hpp"
#include "host/hmc/trajectory.hpp"
#include "tests/cuda/reference/plain_lattice.hpp"
#include "tests/support/engines.hpp"
#include "tests/support/other_actions.hpp"
#include "tests/support/scratch_directory.hpp"

namespace fugacity {
namespace {

using testing::Contains;
using testing::HasSubstr;

HmcSettings small_ensemble() {
  HmcSettings settings;
  settings.gauge.beta = 2.4;
  settings.quark = {0.133395, 1.382};
  settings.integrator.force_solver.tolerance = 1e-6;
  settings.thermalize = 30;
  settings.seed = 1;
  return settings;
}

ChainState run_small_chain(const HmcSettings& settings, int trajectories, bool hot = false) {
  const auto engine = make_engine(one_cpu_thread(), {});
  if (hot) engine->randomize({.seed = settings.seed});
  Chain chain(*engine, settings, {});
  chain.warm_up();
  for (int n = 0; n < settings.thermalize + trajectories; ++n) chain.advance();
  return chain.state();
}

class Trajectory : public testing::Test {
 protected:
  GaugeField start = plain::random_links({}, 0.2, 1);
  std::unique_ptr<Engine> engine = engine_with(start);
  std::unique_ptr<Dynamics> dynamics = engine->dynamics({.beta = 2}, {0.125, 1.5}, std::array{0.4});
  TrajectoryPlan plan{{.force_solver = {.tolerance = 1e-13}}, {.tolerance = 1e-13}, 0.25};

  double delta_h(int steps) {
    engine->load(start);
    plan.steps = steps;
    return run_trajectory(*engine, *dynamics, plan).delta_h;
  }
};

TEST_F(Trajectory, EnergyViolationHasTheOrderOfTheScheme) {
  for (const auto& [name, steps] : {std::pair{"leapfrog", 16}, {"omf2", 8}, {"omf4", 4}, {"force-gradient", 8}}) {
    plan.integrator.outer = plan.integrator.gauge = splitting_scheme(name);
    EXPECT_NEAR(std::log2(delta_h(steps) / delta_h(2 * steps)), plan.integrator.outer.order, 0.05) << name;
  }
}

TEST_F(Trajectory, IsReversible) {
  dynamics->draw_momenta({.seed = 2});
  for (int term = 0; term < 2; ++term)
    dynamics->draw_pseudofermion(term, {.seed = 3, .replica = term}, plan.action_solver);
  const double kinetic = dynamics->kinetic_energy();
  plan.integrator.gauge = splitting_scheme("omf4");
  plan.integrator.integrate(*dynamics, 1, 3);
  EXPECT_GT(plain::distance(engine->store().links, start.links), 0.1);
  plan.integrator.integrate(*dynamics, -1, 3);
  EXPECT_LT(plain::distance(engine->store().links, start.links), 1e-12);
  EXPECT_NEAR(dynamics->kinetic_energy(), kinetic, 1e-9);
}

TEST_F(Trajectory, WithLineMomentaIsReversibleAndOfSecondOrder) {
  dynamics->set_line_speed(2);
  EXPECT_NEAR(std::log2(delta_h(8) / delta_h(16)), 2, 0.05);
  plan.check_reversibility = true;
  EXPECT_LT(run_trajectory(*engine, *dynamics, plan).reversibility_violation.value_or(1), 1e-8);
}

TEST_F(Trajectory, WithForceGradientsAndLineMomentaIsReversibleAndOfFourthOrder) {
  plan.integrator.outer = plan.integrator.gauge = splitting_scheme("force-gradient");
  dynamics->set_line_speed(2);
  EXPECT_NEAR(std::log2(delta_h(6) / delta_h(12)), 4, 0.1);
  plan.check_reversibility = true;
  plan.steps = 2;
  for (const auto& [tolerance, limit] : {std::pair{1e-13, 1e-8}, {1e-4, 1e-4}}) {
    plan.integrator.force_solver.tolerance = tolerance;
    EXPECT_LT(run_trajectory(*engine, *dynamics, plan).reversibility_violation.value_or(1), limit);
  }
}

TEST_F(Trajectory, WithStoutLinksAndAnisotropyIsReversibleAndOfFourthOrder) {
  plan.integrator.outer = plan.integrator.gauge = splitting_scheme("force-gradient");
  for (const int action : {0, 1}) {
    const QuarkAction& quark = kOtherActions.at(action);
    dynamics = engine->dynamics(gluons_for(quark), quark, {});
    dynamics->set_line_speed(2 * action);
    plan.check_reversibility = false;
    plan.integrator.force_solver.tolerance = 1e-13;
    EXPECT_NEAR(std::log2(delta_h(6) / delta_h(12)), 4, 0.1);
    plan.check_reversibility = true;
    plan.steps = 2;
    for (const auto& [tolerance, limit] : {std::pair{1e-13, 1e-8}, {1e-4, 1e-4}}) {
      plan.integrator.force_solver.tolerance = tolerance;
      EXPECT_LT(run_trajectory(*engine, *dynamics, plan).reversibility_violation.value_or(1), limit);
    }
  }
}

TEST_F(Trajectory, IsReversibleWithRoughForces) {
  plan.integrator.force_solver.tolerance = 1e-4;
  plan.check_reversibility = true;
  plan.length = 0.5;
  plan.steps = 4;
  EXPECT_LT(run_trajectory(*engine, *dynamics, plan).reversibility_violation.value_or(1), 1e-4);
}

TEST_F(Trajectory, ReversibilityCheckDoesNotChangeTheChain) {
  delta_h(4);
  const GaugeField unchecked = engine->store();
  ASSERT_NE(unchecked.links, start.links);
  engine->load(start);
  plan.check_reversibility = true;
  EXPECT_LT(run_trajectory(*engine, *dynamics, plan).reversibility_violation.value_or(1), 1e-8);
  EXPECT_EQ(engine->store().links, unchecked.links);
}

TEST_F(Trajectory, RejectionRestoresTheLinksExactly) {
  plan.length = 3;
  EXPECT_GT(delta_h(1), 100);
  EXPECT_EQ(engine->store().links, start.links);
}

TEST_F(Trajectory, NanIsAnErrorEvenWhenEverythingIsForgiven) {
  start.links[5] = std::nan("");
  engine->load(start);
  plan.forgiven = INFINITY;
  EXPECT_THROW(run_trajectory(*engine, *dynamics, plan), ComputationError);
  EXPECT_THROW(run_trajectory(*engine, *engine->dynamics({.beta = 2}, {}, {}), plan), ComputationError);
}

TEST(Chain, ExpOfMinusDeltaHAveragesToOneAndHasenbuschSplittingAndLineMomentaKeepTheEnsemble) {
  HmcSettings settings = small_ensemble();
  const ChainState whole = run_small_chain(settings, 250);
  settings.hasenbusch_shifts = {0.3};
  settings.line_speed = 2;
  settings.seed = 2;
  settings.automatic = {.gauge_steps = true, .force_tolerance = true, .action_tolerance = true};
  const ChainState split = run_small_chain(settings, 150, true);

  std::vector<Estimate> plaquettes;
  for (const ChainState& state : {whole, split}) {
    const HmcSummary summary = summarize({&state, 1}, settings);
    EXPECT_NEAR(summary.exp_minus_delta_h.value, 1, 3.5 * summary.exp_minus_delta_h.error.value_or(0));
    EXPECT_LT(summary.exp_minus_delta_h.error.value_or(1), 0.1);
    EXPECT_NEAR(summary.balance.value, 0, 3.5 * summary.balance.error.value_or(0));
    EXPECT_GT(summary.polyakov.value, 0.1);
    EXPECT_THAT(summary.warnings, testing::IsEmpty());
    for (std::size_t n = settings.thermalize; n < state.history.size(); ++n) {
      const int steps = state.history[n].steps;
      EXPECT_EQ(steps, state.history[settings.thermalize + (n - settings.thermalize) % kStepPeriod].steps);
      EXPECT_THAT(steps, testing::AnyOf(summary.fewest_steps, summary.steps));
    }
    plaquettes.push_back(summary.plaquette);
  }
  EXPECT_NEAR(plaquettes[0].value, plaquettes[1].value,
              3.5 * std::hypot(plaquettes[0].error.value_or(0), plaquettes[1].error.value_or(0)));
}

TEST(Chain, OnlyTheStartOfALongThermalisationAcceptsAnUnstableTrajectory) {
  HmcSettings settings = small_ensemble();
  settings.steps = 1;
  settings.length = 1.4;
  for (const int thermalize : {10, 20}) {
    settings.thermalize = thermalize;
    const auto engine = engine_with(plain::random_links({}, 0.2, 1));
    Chain chain(*engine, settings, {});
    chain.advance();
    const TrajectoryRecord& first = chain.state().history.front();
    ASSERT_GT(first.delta_h, 20);
    EXPECT_EQ(first.accepted, thermalize == 20) << first.delta_h;
  }
}

TEST(Chain, QuenchedWilsonPlaquetteFollowsTheStrongCouplingSeries) {
  HmcSettings settings = small_ensemble();
  settings.gauge = {1.0, 0};
  settings.quark = {};
  for (const double speed : {0, 3}) {
    settings.line_speed = speed;
    const ChainState state = run_small_chain(settings, 1000, true);
    const Estimate plaquette = summarize({&state, 1}, settings).plaquette;
    // β/18 + β²/216 - 5β⁴/93312, and the next terms are below 1e-5.
    EXPECT_NEAR(plaquette.value, 1.0 / 18 + 1.0 / 216 - 5.0 / 93312, 3.5 * plaquette.error.value_or(0));
    EXPECT_LT(plaquette.error.value_or(1), 6e-4);
  }
}

TEST(Chain, ThermalisationLeavesAComplexCentreSector) {
  const auto engine = engine_with(plain::random_links({}, 0.15, 3));
  engine->rotate_centre(1);
  ASSERT_LT(engine->observables().polyakov.real(), -0.1);
  Chain chain(*engine, small_ensemble(), {});
  chain.advance();
  EXPECT_GT(chain.state().history.back().gauge.polyakov.real(), 0.1);
}

TEST(HmcSummary, WarnsOfDriftLowAcceptanceAndTheWrongSector) {
  std::mt19937_64 generator(5);
  std::normal_distribution<double> noise(0, 1e-3);
  ChainState state;
  for (int n = 0; n < 230; ++n) {
    state.history.push_back(
        {5, 1, n % 4 == 0, {0.5 + 0.1 * std::exp(-n / 20.0) + noise(generator), 0, 0, -0.2 + noise(generator)}});
  }
  const auto warnings = summarize({&state, 1}, small_ensemble()).warnings;
  for (const char* cause : {"accepted only", "equilibrium", "centre sector"})
    EXPECT_THAT(warnings, Contains(HasSubstr(cause)));
}

TEST(HmcSummary, WarnsOfAThermalisationTooShortForTuning) {
  const ChainState state{0, std::vector<TrajectoryRecord>(12, {5, 0.1, true, {}})};
  HmcSettings settings = small_ensemble();
  settings.thermalize = 2;
  EXPECT_THAT(summarize({&state, 1}, settings).warnings, Contains(HasSubstr("too short to tune")));
  settings.steps = 5;
  EXPECT_THAT(summarize({&state, 1}, settings).warnings, testing::IsEmpty());
}

/// ΔH is Gaussian with mean σ² / 2 + offset, which is exact HMC at offset 0. One in ten has a spike if `spikes`.
HmcSummary summary_of_energies(double sigma, double offset, bool spikes, std::optional<int> steps = {}) {
  std::mt19937_64 generator(6);
  std::normal_distribution<double> normal;
  ChainState state;
  for (int n = 0; n < 2000; ++n) {
    const double delta_h = spikes && n % 10 == 0 ? 40 : sigma * sigma / 2 + offset + sigma * normal(generator);
    const bool accepted = std::uniform_real_distribution()(generator) < std::exp(-delta_h);
    state.history.push_back({5, delta_h, accepted, {0.5 + 1e-3 * normal(generator), 0, 0, 0.2}});
  }
  HmcSettings settings = small_ensemble();
  settings.steps = steps;
  return summarize({&state, 1}, settings);
}

TEST(HmcSummary, TheBalanceOfDeltaHIgnoresSpikesButSeesAnOffset) {
  const HmcSummary spiked = summary_of_energies(0.4, 0, true);
  EXPECT_LT(spiked.exp_minus_delta_h.value, 1 - 5 * spiked.exp_minus_delta_h.error.value());
  EXPECT_FALSE(spiked.balance.is_resolved(3));
  EXPECT_THAT(spiked.warnings, testing::IsEmpty());
  for (const double offset : {-0.1, 0.1}) {
    EXPECT_THAT(summary_of_energies(0.5, offset, false).warnings, Contains(HasSubstr("not distributed")));
  }
}

TEST(HmcSummary, WarnsIfTheTuningMissedItsAcceptanceByFar) {
  EXPECT_THAT(summary_of_energies(1.1, 0, false).warnings, Contains(HasSubstr("more `steps` than 5")));
  EXPECT_THAT(summary_of_energies(0.03, 0, false).warnings, Contains(HasSubstr("fewer `steps` than 5")));
  EXPECT_THAT(summary_of_energies(0.03, 0, false, 5).warnings, testing::IsEmpty());
}

TEST(Checkpoint, FallsBackOnTheSpareAndNeverUsesADamagedFile) {
  const ScratchDirectory scratch;
  const auto file = scratch / "chain0.checkpoint.h5";
  EXPECT_FALSE(find_checkpoint(file).checkpoint);
  Checkpoint written{{42, {{7, 0.25, true, {0.5, 0.4, 0.1, {0.2, -0.3}}, 123, 1.5}}}, plain::random_links({}, 0.3, 6)};
  write_checkpoint(file, written);
  written.state.history.emplace_back();
  write_checkpoint(file, written);
  EXPECT_EQ(find_checkpoint(file).checkpoint.value().state.history.size(), 2);

  const auto damage = [](const std::filesystem::path& path) {
    std::string bytes = read_bytes(path);
    bytes[bytes.size() / 2] ^= 1;
    write_bytes(path, bytes);
  };
  damage(file);
  const FoundCheckpoint found = find_checkpoint(file);
  EXPECT_THAT(found.damage, HasSubstr(file.string()));
  const Checkpoint& spare = found.checkpoint.value();
  EXPECT_EQ(spare.field.links, written.field.links);
  EXPECT_EQ(spare.state.id, 42);
  ASSERT_EQ(spare.state.history.size(), 1);
  EXPECT_EQ(spare.state.history[0].gauge.polyakov, std::complex(0.2, -0.3));
  EXPECT_EQ(spare.state.history[0].delta_h, 0.25);

  damage(scratch / "chain0.checkpoint.previous.h5");
  EXPECT_THROW(find_checkpoint(file), InputError);
}

}  // namespace
}  // namespace fugacity
