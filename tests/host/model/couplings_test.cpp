// The test of "the same ensemble", and what rests on it.
#include <gmock/gmock.h>

#include "host/analysis/baselines/free_gas.hpp"
#include "host/io/hdf5/measurement_file.hpp"
#include "tests/host/analysis/synthetic.hpp"
#include "tests/support/scratch_directory.hpp"

namespace fugacity {

namespace {

TEST(Couplings, EachOneSeparatesEnsemblesUnlessItDiffersByRoundingAlone) {
  const std::vector<void (*)(Measurement&, double)> changes{
      [](Measurement& m, double factor) { m.beta = m.beta.value_or(0) * factor; },
      [](Measurement& m, double factor) { m.quark.kappa *= factor; },
      [](Measurement& m, double factor) { m.quark.csw *= factor; },
      [](Measurement& m, double factor) { m.quark.imaginary_mu *= factor; },
      [](Measurement& m, double factor) { m.quark.kappa_strange *= factor; },
      [](Measurement& m, double factor) {
        m.sea = m.quark;
        m.sea->kappa_strange *= factor;
      },
      [](Measurement& m, double factor) { m.c1 = GaugeAction{}.c1 * factor; },
      [](Measurement& m, double factor) {
        m.sea = m.quark;
        m.sea->kappa *= factor;
      },
      [](Measurement& m, double factor) {
        m.sea = m.quark;
        m.sea->csw *= factor;
      },
      [](Measurement& m, double factor) {
        m.sea = m.quark;
        m.sea->imaginary_mu *= factor;
      }};
  for (const auto change : changes) {
    for (const auto& [factor, ensembles] : {std::pair{1 + 1e-14, 1}, {1 + 1e-10, 2}}) {
      std::vector<Measurement> pair = synthetic::exact_ensemble({{0, 3}, {0, 4}});
      for (Measurement& m : pair) {
        m.quark.imaginary_mu = 0.7;
        m.quark.kappa_strange = 0.12;
        m.strange_tiers = m.tiers;
      }
      change(pair[1], factor);
      EXPECT_EQ(same_ensemble(pair[0].couplings(), pair[1].couplings()), ensembles == 1);
      EXPECT_EQ(group_into_ensembles(pair, 0).size(), ensembles);
    }
  }
}

TEST(Couplings, NameWhatDiffersAndOrderEnsembles) {
  const Couplings paper{Extents(8, 8, 8, 4), 2.4, {0.13, 1.5}};
  Couplings other{Extents(4, 4, 4, 6), std::nullopt, {0.13, 1.5, 3}, 0};
  EXPECT_THAT(differences(paper, other, {Coupling::c1}),
              testing::ElementsAre("lattice was 8x8x8x4 and is now 4x4x4x6", "beta was 2.4 and is now unknown",
                                   "flavours was 2 and is now 3"));
  EXPECT_EQ(paper.action_suffix(), "");
  EXPECT_EQ(other.action_suffix(), ", c1 0, flavours 3");
  EXPECT_TRUE(comes_before(paper, other));
  EXPECT_FALSE(comes_before(other, paper));
}

TEST(Couplings, AQuenchedStrangeQuarkLeavesAnEnsembleAmongItsPartners) {
  const Couplings two{Extents(8, 8, 8, 4), 2.4, {0.13, 1.5}};
  for (const bool is_quenched : {true, false}) {
    Couplings three = two;
    three.quark.kappa_strange = 0.12;
    three.quark.is_strange_quenched = is_quenched;
    EXPECT_FALSE(same_ensemble(two, three));
    EXPECT_EQ(may_be_same_ensemble(two, three), is_quenched);
    EXPECT_EQ(same_but_for_mu(two, three), is_quenched);
    EXPECT_EQ(three.action_suffix().empty(), is_quenched);
  }
}

TEST(Couplings, AreNotStoredWhereAFileWouldLoseOne) {
  const ScratchDirectory here;
  Measurement measurement = synthetic::exact_ensemble({{0, 3}}).front();
  measurement.tiers.front().terms = Terms::all;
  write_measurement(here / "two.traces.h5", measurement);
  measurement.quark.flavours = 1;
  EXPECT_THAT([&] { write_measurement(here / "one.traces.h5", measurement); },
              testing::ThrowsMessage<ComputationError>(testing::HasSubstr("flavours was 1 and is now 2")));
}

TEST(Flavours, ScaleTheFreeGasAndSetTheRunningCoupling) {
  const Extents extents(8, 8, 8, 4);
  EXPECT_NEAR(free_gas(extents, kMasslessKappa, 3).d4, 1.5 * free_gas(extents).d4,
              1e-9 * std::abs(free_gas(extents).d4));
  EXPECT_DOUBLE_EQ(stefan_boltzmann(3).c2, 1.5);
  const PerturbativeScreening gluons = perturbative_screening(2, 2, 0);
  EXPECT_DOUBLE_EQ(gluons.md0, std::sqrt(gluons.coupling));
  EXPECT_LT(gluons.coupling, perturbative_screening(2, 2).coupling);
}

}  // namespace

}  // namespace fugacity
