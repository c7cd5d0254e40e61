#include <gtest/gtest.h>

#include "tests/cuda/reference/plain_lattice.hpp"
#include "tests/support/engines.hpp"
#include "tests/support/other_actions.hpp"

namespace fugacity {
namespace {

constexpr SolverSettings kTight{.tolerance = 1e-14};
constexpr int kGaugeTerm = -1;

/// Along the flow dS/dt = -dT/dt. T is quadratic in the kick, so its central difference is exact; that of S must
/// approach it as the square of the step.
void expect_force_is_derivative(Dynamics& dynamics, int term) {
  const auto action = [&] {
    return term == kGaugeTerm ? dynamics.gauge_action() : dynamics.quark_action(term, kTight);
  };
  const auto energy_after_kick = [&](double step) {
    term == kGaugeTerm ? dynamics.kick_by_gauge_force(step) : dynamics.kick_by_quark_force(term, step, kTight);
    return dynamics.kinetic_energy();
  };
  dynamics.draw_momenta({.seed = 1});
  const double ahead = energy_after_kick(1);
  const double from_force = (energy_after_kick(-2) - ahead) / 2;

  dynamics.draw_momenta({.seed = 1});
  dynamics.remember_links();
  const auto action_at = [&](double step) {
    dynamics.move_links(step);
    const double value = action();
    dynamics.restore_links();
    return value;
  };
  const auto mismatch = [&](double step) { return (action_at(step) - action_at(-step)) / (2 * step) - from_force; };
  const double coarse = mismatch(2e-3);
  const double fine = mismatch(1e-3);
  // For a ratio of determinants the fine mismatch is only some hundred times the rounding of the action.
  EXPECT_NEAR(mismatch(4e-3) / coarse, 4, 0.02) << "term " << term;
  EXPECT_NEAR((4 * fine - coarse) / 3, 0, 1e-7 * std::max(1.0, std::abs(from_force))) << "term " << term;
}

TEST(Forces, GaugeForceIsTheDerivativeOfItsAction) {
  for (const Device& device : find_cpus(1)) {
    for (const Extents& extents : {Extents(4, 4, 4, 4), Extents(6, 4, 6, 4)}) {
      for (const double c1 : {0.0, GaugeAction{}.c1}) {
        const auto engine = engine_with(plain::random_links(extents, 0.3, 1), device);
        expect_force_is_derivative(*engine->dynamics({2.0, c1}, {}, {}), kGaugeTerm);
      }
    }
  }
}

TEST(Forces, EachQuarkForceIsTheDerivativeOfItsActionAndTheHeatBathAgrees) {
  for (const Device& device : find_cpus(1)) {
    for (const auto& [extents, csw, theta, shifts] : {std::tuple{Extents(4, 4, 4, 4), 1.6, 0.0, std::vector<double>{}},
                                                      {Extents(4, 4, 4, 4), 0.0, 0.0, {}},
                                                      {Extents(4, 4, 4, 4), 1.6, 0.7, {0.3}},
                                                      {Extents(4, 6, 4, 6), 1.6, 0.0, {0.1, 0.5}}}) {
      const auto engine = engine_with(plain::random_links(extents, 0.3, 2), device);
      const auto dynamics = engine->dynamics({.beta = 2}, {0.135, csw, kLightFlavours, theta}, shifts);
      ASSERT_EQ(dynamics->quark_terms(), std::ssize(shifts) + 1);
      for (int term = 0; term < dynamics->quark_terms(); ++term) {
        const double drawn = dynamics->draw_pseudofermion(term, {.seed = 3, .replica = term}, kTight);
        EXPECT_NEAR(dynamics->quark_action(term, kTight), drawn, 1e-9);
        expect_force_is_derivative(*dynamics, term);
      }
    }
  }
}

/// The identities hold for any function.
const RationalFunction kAnyRational{.range = {0.1, 3}, .factor = 0.3, .nu = {3, 0.6, 0.1}, .mu = {1.2, 0.25, 0.03}};

TEST(Forces, OfSingleFlavoursAreTheDerivativesOfTheirActionsAndTheHeatBathAgrees) {
  for (const Device& device : find_cpus(1)) {
    for (const auto& [extents, quark] : {std::pair{Extents(4, 4, 4, 4), QuarkAction{0.135, 1.6, 1, 0.7, 0.125}},
                                         {Extents(4, 6, 4, 4), {0.135, 0, kLightFlavours, 0, 0.13}}}) {
      const auto engine = engine_with(plain::random_links(extents, 0.3, 2), device);
      const auto dynamics = engine->dynamics({.beta = 2}, quark, {});
      ASSERT_EQ(dynamics->quark_terms(), 2);
      EXPECT_THROW(dynamics->draw_pseudofermion(1, {}, kTight), InputError);
      dynamics->set_rational(kAnyRational, kAnyRational);
      for (int term = quark.flavours - 1; term < 2; ++term) {
        dynamics->set_line_speed(2 * term);
        const double drawn = dynamics->draw_pseudofermion(term, {.seed = 3, .replica = term}, kTight);
        EXPECT_NEAR(dynamics->quark_action(term, kTight), drawn, 1e-8);
        expect_force_is_derivative(*dynamics, term);
      }
      EXPECT_THROW(dynamics->kick_by_quark_force(1, 0.1, {.tolerance = 1e-4, .max_iterations = 2}), ComputationError);
    }
  }
}

TEST(Forces, OfAnisotropicAndTadpoleImprovedGluonsAreTheDerivativesOfThePlainAction) {
  const GaugeField field = plain::random_links({4, 6, 4, 6}, 0.3, 1);
  for (const GaugeAction& gauge : kOtherGaugeActions) {
    for (const Device& device : find_cpus(1)) {
      const auto engine = engine_with(field, device);
      const auto dynamics = engine->dynamics(gauge, {}, {});
      EXPECT_NEAR(dynamics->gauge_action(), plain::gauge_action(field, gauge), 1e-8);
      for (const double line_speed : {0, 2}) {
        dynamics->set_line_speed(line_speed);
        expect_force_is_derivative(*dynamics, kGaugeTerm);
      }
    }
  }
}

TEST(Forces, ThroughStoutLinksAndWithAnisotropyAreTheDerivativesOfTheActions) {
  for (const Device& device : find_cpus(1)) {
    for (QuarkAction quark : kOtherActions) {
      quark.kappa_strange = 0.95 * quark.kappa;
      const auto engine = engine_with(plain::random_links({4, 6, 4, 4}, 0.3, 2), device);
      const auto dynamics = engine->dynamics(gluons_for(quark), quark, {});
      dynamics->set_rational(kAnyRational, kAnyRational);
      for (const int term : {0, 1}) {
        dynamics->set_line_speed(2 * term);
        const double drawn = dynamics->draw_pseudofermion(term, {.seed = 3, .replica = term}, kTight);
        EXPECT_NEAR(dynamics->quark_action(term, kTight), drawn, 1e-8);
        expect_force_is_derivative(*dynamics, term);
      }
    }
  }
}

TEST(Forces, ThroughStoutLinksAreTheSameInEveryPrecisionAndTogetherWithTheGluons) {
  const GaugeField start = plain::random_links({4, 6, 4, 4}, 0.3, 3);
  for (QuarkAction quark : kOtherActions) {
    quark.kappa_strange = 0.95 * quark.kappa;
    const auto moved_with = [&](double tolerance, bool is_together) {
      const auto engine = engine_with(start);
      const auto dynamics = engine->dynamics(gluons_for(quark), quark, std::array{0.3});
      dynamics->set_rational(kAnyRational, kAnyRational);
      for (const int term : {0, 1, 2}) dynamics->draw_pseudofermion(term, {.seed = 4, .replica = term}, kTight);
      const auto kicks = [&] {
        for (const int term : {0, 1, 2}) dynamics->kick_by_quark_force(term, 0.1, {.tolerance = tolerance});
        dynamics->kick_by_rough_gauge_force(0.001, tolerance);
      };
      for (int step = 0; step < 2; ++step) {
        is_together ? dynamics->kick_together(kicks) : kicks();
        dynamics->move_links(0.1);
      }
      return engine->store().links;
    };
    const auto exact = moved_with(1e-12, false);
    // The solves of a single flavour stop at ten times the tolerance.
    for (const double tolerance : {1e-12, 1e-6, kRoughForceTolerance})
      EXPECT_LT(plain::distance(moved_with(tolerance, true), exact),
                20 * tolerance * plain::distance(start.links, exact))
          << tolerance;
  }
}

// A pseudofermion that was never drawn is 0, which leaves the force of ln det A.
TEST(Forces, ThroughStoutLinksAndWithAnisotropyAreGaugeCovariant) {
  const GaugeField start = plain::random_links({4, 6, 4, 4}, 0.3, 3);
  const auto g = plain::random_transformation(start.extents, 4);
  for (const QuarkAction& quark : kOtherActions) {
    const auto moved = [&](const GaugeField& field, double gauge_step) {
      const auto engine = engine_with(field);
      const auto dynamics = engine->dynamics(gluons_for(quark), quark, {});
      dynamics->kick_by_quark_force(0, 10, kTight);
      dynamics->kick_by_gauge_force(gauge_step);
      dynamics->move_links(0.1);
      return engine->store();
    };
    EXPECT_GT(plain::distance(moved(start, 0).links, start.links), 1e-4);
    EXPECT_LT(
        plain::distance(moved(plain::transformed(start, g), 0.1).links, plain::transformed(moved(start, 0.1), g).links),
        1e-13);
  }
}

TEST(Forces, KickedTogetherOrRoughlyAreThoseKickedApart) {
  for (const Device& device : find_cpus(1)) {
    const GaugeField start = plain::random_links({4, 6, 4, 4}, 0.3, 3);
    const auto moved_with = [&](double tolerance, bool is_together) {
      const auto engine = engine_with(start, device);
      const auto dynamics = engine->dynamics({.beta = 2}, {0.125, 1.6, kLightFlavours, 0.7, 0.12}, std::array{0.3});
      dynamics->set_rational(kAnyRational, kAnyRational);
      const std::array terms{0, 1, 2};
      for (const int term : terms) dynamics->draw_pseudofermion(term, {.seed = 4, .replica = term}, kTight);
      if (is_together) dynamics->kick_by_quark_forces(terms, 0.1, {.tolerance = tolerance});
      for (int term = 0; !is_together && term < 3; ++term)
        dynamics->kick_by_quark_force(term, 0.1, {.tolerance = tolerance});
      dynamics->move_links(0.1);
      return engine->store().links;
    };
    const auto exact = moved_with(1e-12, false);
    for (const double tolerance : {1e-12, 1e-6, kRoughForceTolerance})
      EXPECT_LT(plain::distance(moved_with(tolerance, true), exact),
                10 * tolerance * plain::distance(start.links, exact))
          << tolerance;
  }
}

TEST(Forces, OfTheCloverTermAndTheGluonsAreTheSameTogetherAndApart) {
  const GaugeField start = plain::random_links({4, 6, 4, 8}, 0.3, 6);
  for (const Device& device : find_cpus(1)) {
    for (const double c1 : {0.0, -0.331}) {
      const auto moved_with = [&](double quark_tolerance, double gauge_tolerance, bool is_together) {
        const auto engine = engine_with(start, device);
        const auto dynamics = engine->dynamics({2, c1}, {0.125, 1.6}, {});
        dynamics->draw_pseudofermion(0, {.seed = 4}, kTight);
        const auto kicks = [&] {
          dynamics->kick_by_quark_force(0, 0.3, {.tolerance = quark_tolerance});
          dynamics->kick_by_rough_gauge_force(0.1, gauge_tolerance);
        };
        is_together ? dynamics->kick_together(kicks) : kicks();
        dynamics->move_links(0.1);
        return engine->store().links;
      };
      const auto exact = moved_with(1e-12, 0, false);
      for (const auto& [quark, gauge] : {std::pair{1e-12, 0.0}, {1e-6, 1e-6}, {1e-6, 0.0}, {1e-12, 1e-6}}) {
        EXPECT_LT(plain::distance(moved_with(quark, gauge, true), exact),
                  10 * std::max(quark, gauge) * plain::distance(start.links, exact))
            << c1 << " " << quark << " " << gauge;
      }
    }
  }
}

TEST(Forces, OnLineMomentaAreTheDerivativesOfTheActions) {
  for (const Device& device : find_cpus(1)) {
    const auto engine = engine_with(plain::random_links({4, 4, 6, 4}, 0.3, 5), device);
    const auto dynamics = engine->dynamics({.beta = 2}, {0.125, 1.6}, {});
    dynamics->set_line_speed(2);
    dynamics->draw_pseudofermion(0, {.seed = 3}, kTight);
    for (const int term : {kGaugeTerm, 0}) expect_force_is_derivative(*dynamics, term);
  }
}

// From unit links, 1 - Re L grows as the square of the sum of the momenta along a line.
TEST(Dynamics, LineMomentaMovePolyakovLinesAtTheirSpeed) {
  const auto moved = [](double speed) {
    const auto engine = make_engine(one_cpu_thread(), {6, 4, 4, 4});
    const auto dynamics = engine->dynamics({.beta = 2}, {}, {});
    dynamics->set_line_speed(speed);
    dynamics->draw_momenta({.seed = 9});
    dynamics->move_links(1e-3);
    return 1 - engine->observables().polyakov.real();
  };
  EXPECT_NEAR(moved(3) / moved(0), 9, 1e-3);
}

TEST(Forces, InSinglePrecisionAreThoseInDouble) {
  for (const Device& device : find_cpus(1)) {
    const GaugeField start = plain::random_links({4, 6, 4, 4}, 0.3, 3);
    const auto moved_with = [&](double tolerance) {
      const auto engine = engine_with(start, device);
      const auto dynamics = engine->dynamics({.beta = 2}, {0.12, 1.6, kLightFlavours, 0.7}, {});
      dynamics->draw_pseudofermion(0, {.seed = 4}, kTight);
      for (int step = 0; step < 4; ++step) {
        if (step == 2) dynamics->set_line_speed(2);
        dynamics->kick_by_rough_gauge_force(0.1, tolerance);
        dynamics->kick_by_quark_force(0, 0.1, {.tolerance = tolerance});
        dynamics->move_links(0.1);
      }
      return engine->store().links;
    };
    const auto exact = moved_with(1e-12);
    EXPECT_LT(plain::distance(moved_with(1e-6), exact), 1e-6 * plain::distance(start.links, exact));
  }
}

TEST(Forces, RoughQuarkForcesAreTheExactOnesWithinTheirTolerance) {
  for (const Device& device : find_cpus(1)) {
    const GaugeField start = plain::random_links({4, 6, 4, 4}, 0.3, 3);
    for (const auto& [term, method] :
         {std::pair{0, SolverMethod::bicgstab}, {1, SolverMethod::bicgstab}, {0, SolverMethod::cg}}) {
      const auto moved_with = [&, term = term, method = method](double tolerance) {
        const auto engine = engine_with(start, device);
        const auto dynamics = engine->dynamics({.beta = 2}, {0.12, 1.6, kLightFlavours, 0.7 * term}, std::array{0.3});
        dynamics->draw_pseudofermion(term, {.seed = 4}, kTight);
        dynamics->kick_by_quark_force(term, 0.1, {.tolerance = tolerance, .method = method});
        dynamics->move_links(0.1);
        return engine->store().links;
      };
      const auto exact = moved_with(1e-12);
      const double error =
          plain::distance(moved_with(kRoughForceTolerance), exact) / plain::distance(start.links, exact);
      EXPECT_LT(error, 10 * kRoughForceTolerance) << term;
    }
  }
}

TEST(Forces, ARoughSolveThatDoesNotConvergeIsAnError) {
  const auto engine = engine_with(plain::random_links({}, 0.3, 3));
  const auto dynamics = engine->dynamics({.beta = 2}, {0.12, 1.6}, {});
  dynamics->draw_pseudofermion(0, {.seed = 4}, kTight);
  EXPECT_THROW(dynamics->kick_by_quark_force(0, 0.1, {.tolerance = 1e-4, .max_iterations = 1}), ComputationError);
}

TEST(Dynamics, GaugeActionIsTheWeightedSumOfLoops) {
  const GaugeField field = plain::random_links({4, 4, 6, 4}, 0.3, 4);
  const GaugeObservables loops = plain::observables(field);
  const double expected = -1.9 * 6 * field.extents.volume() * (3.648 * loops.plaquette - 2 * 0.331 * loops.rectangle);
  EXPECT_NEAR(engine_with(field)->dynamics({.beta = 1.9}, {}, {})->gauge_action(), expected, 1e-8);
}

TEST(Dynamics, HeatBathsPutOneHalfInEachRealDegreeOfFreedom) {
  const auto engine = make_engine(one_cpu_thread(), {8, 8, 8, 8});
  const auto dynamics = engine->dynamics({.beta = 2}, {0.1, 0}, {});
  const double sites = engine->extents().volume();
  dynamics->draw_momenta({.seed = 5});
  EXPECT_NEAR(dynamics->kinetic_energy(), 16 * sites, 4 * std::sqrt(16 * sites));
  EXPECT_NEAR(dynamics->draw_pseudofermion(0, {.seed = 6}, kTight), 6 * sites, 4 * std::sqrt(6 * sites));
}

TEST(Dynamics, LongMovesStayInTheGroupAndAddUp) {
  const auto engine = engine_with(plain::random_links({}, 0.3, 7));
  const auto dynamics = engine->dynamics({.beta = 2}, {}, {});
  dynamics->draw_momenta({.seed = 8});
  const GaugeField start = engine->store();
  dynamics->move_links(1);
  EXPECT_EQ(engine->count_links_outside_su3(1e-13), 0);
  for (int i = 0; i < 10; ++i) dynamics->move_links(-0.1);
  EXPECT_LT(plain::distance(engine->store().links, start.links), 1e-14);
  dynamics->move_links(100);
  EXPECT_EQ(engine->count_links_outside_su3(1e-11), 0);
}

}  // namespace
}  // namespace fugacity
