// Made-up Wilson loops, flows and condensates with known answers, and from made-up ensembles to a known T_c.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "host/analysis/averages/lattice_coulomb.hpp"
#include "host/analysis/gluonic_scales.hpp"
#include "host/analysis/joint/crossover.hpp"
#include "host/analysis/scale/phase_diagram.hpp"
#include "host/analysis/scale/temperatures.hpp"
#include "host/model/gauge_actions.hpp"
#include "host/observables/flow/flow.hpp"
#include "host/observables/potential/potential.hpp"
#include "host/output/presenters.hpp"
#include "host/output/scale_tables.hpp"
#include "host/output/scan.hpp"
#include "tests/host/analysis/synthetic.hpp"
#include "tests/support/scratch_directory.hpp"

namespace fugacity::synthetic {
namespace {

using testing::HasSubstr;

struct MadeUpEnsembles {
  Random random{1};
  std::vector<Measurement> measurements{};
  int xi = 1;  ///< Above 1, the same physics has so many times the time slices.

  double gauss() { return std::normal_distribution()(random); }

  std::span<Measurement> add(const Extents& extents, int count, double beta = 1.8, double kappa = 0.14) {
    const std::uint64_t chain = measurements.size() + 1;
    for (int i = 0; i < count; ++i) {
      Measurement& m = measurements.emplace_back(measurement(i, {exact_tier({0, 0})}, chain));
      m.order = 0;
      m.tiers = {};
      m.extents = {extents[0], extents[1], extents[2], xi * extents[kTime]};
      m.beta = beta;
      m.quark = {kappa, mean_field_csw(beta)};
      if (xi > 1) make_anisotropic(m, xi);
    }
    return std::span(measurements).last(count);
  }

  /// With α = 0.3, and an excited string that lies 1.2 higher. The noise does not fall with the size of a loop.
  void add_loops(std::span<Measurement> ensemble, double r0, double excited, double noise) {
    const std::vector<Separation> separations = separations_on(ensemble[0].extents);
    const std::vector<double> coulomb = lattice_coulomb(separations, GaugeAction{}.c1);
    for (Measurement& m : ensemble) {
      const double common = 2 * noise * gauss();
      for (std::size_t i = 0; i < separations.size(); ++i) {
        const double r = std::sqrt(separations[i].squared_length());
        const double potential = 0.6 - 0.3 * coulomb[i] + 1.35 / (r0 * r0) * r * (1 + common);
        std::vector<double>& loops = m.wilson_loops.loops.emplace_back();
        for (int t = 1; t <= m.extents[kTime] / 2; ++t)
          loops.push_back(std::exp(-potential * t / xi) * (1 + excited * r * std::exp(-1.2 * t / xi)) +
                          noise * gauss());
      }
    }
  }

  /// t² E = 0.3 (t / t_0)^1.5, so that w_0² is t_0 / 1.5^(2/3).
  void add_flows(std::span<Measurement> ensemble, double t0, int steps, double charge_width = 2) {
    for (Measurement& m : ensemble) {
      const double factor = 1 + 0.02 * gauss();
      const double charge = std::round(charge_width * gauss());
      auto& flow = m.flow = {0.05, {}};
      for (int i = 0; i <= steps; ++i)
        flow.points.push_back({factor * 0.3 / std::sqrt(std::max(0.2, 0.05 * i) * t0 * t0 * t0), charge});
    }
  }

  std::vector<EnsembleResult> results(const AnalysisOptions& options = {}) {
    return analyze(std::exchange(measurements, {}), options);
  }
};

double deviations(const Estimate& found, double truth) { return (found.value - truth) / found.error.value_or(0); }

// For the Wilson action 4π G(r) is known: G(0) = 0.2527310, and G(1) is 1/6 less. Watson's integrals give the others.
TEST(StaticPotential, TheLatticeCoulombTermHasItsKnownValues) {
  const std::array separations{Separation{}, Separation{{1, 1, 0}, 1}, Separation{{1, 1, 1}, 1},
                               Separation{{1, 1, 1}, 6}};
  const std::vector<double> wilson = lattice_coulomb(separations, 0);
  const double four_pi = 4 * std::numbers::pi;
  EXPECT_THAT(wilson, testing::Pointwise(testing::DoubleNear(2e-4),
                                         {four_pi * 0.0860643, four_pi * 0.0551914, four_pi * 0.0435783, 0.0960775}));
  EXPECT_NEAR(lattice_coulomb(separations, -1.0 / 12).back(), 1 / std::sqrt(108.0), 2e-5)
      << "Symanzik's has no a² term";
}

TEST(StaticPotential, GivesR0AndSigmaWithHonestErrors) {
  MadeUpEnsembles made;
  for (const double excited : {0.0, 0.01, 0.05, 0.2}) {
    std::vector<double> pulls;
    std::vector<double> errors;
    for (int trial = 0; trial < 50; ++trial) {
      made.add_loops(made.add({10, 10, 10, 12}, 40), 2.5, excited, 3e-4);
      const GluonicScales scales = made.results().at(0).scales;
      errors.push_back(scales.r0.total().error.value_or(1));
      pulls.push_back(deviations(scales.r0.total(), 2.5));
      pulls.push_back(-deviations(scales.root_tension.total(), std::sqrt(1.35) / 2.5));
    }
    std::printf("excited %.2f: mean %.2f, rms %.2f, error %.3f\n", excited, mean(pulls), root_mean_square(pulls),
                mean(errors));
    EXPECT_LT(mean(errors), 0.1 * 2.5);
    EXPECT_THAT(root_mean_square(pulls), testing::AllOf(testing::Gt(0.4), testing::Lt(1.3)));
  }
}

TEST(StaticPotential, SaysWhatItCannotDo) {
  const auto remark = [](const Extents& extents, double r0, int configurations, const PotentialOptions& own = {}) {
    MadeUpEnsembles made;
    made.add_loops(made.add(extents, configurations), r0, 0.1, 1e-4);
    AnalysisOptions options;
    options.potential = own;
    return made.results(options).at(0).scales.r0.remark;
  };
  EXPECT_THAT(remark({4, 4, 4, 8}, 2, 40), HasSubstr("no fit"));
  EXPECT_THAT(remark({8, 8, 8, 8}, 2, 2), HasSubstr("no fit"));
  EXPECT_THAT(remark({8, 8, 8, 4}, 2, 40), testing::AllOf(HasSubstr("not cold"), HasSubstr("no other time")));
  EXPECT_THAT(remark({8, 8, 8, 12}, 6, 40), HasSubstr("outside the distances"));
  EXPECT_THAT(remark({8, 8, 8, 12}, 2.5, 40, {1, {}}), HasSubstr("where the plateaux begin"));
}

TEST(FlowScales, AreFoundOrExplained) {
  MadeUpEnsembles made;
  made.add_flows(made.add({8, 8, 8, 8}, 200), 0.93, 24);
  const EnsembleResult good = made.results().at(0);
  const auto& scales = good.scales;
  EXPECT_EQ(scales.t0.remark + scales.w0.remark, "");
  EXPECT_NEAR(deviations(scales.t0.estimate, 0.93), 0, 3);
  EXPECT_NEAR(scales.t0.estimate.error.value_or(0), 0.93 * 0.02 / 1.5 / std::sqrt(200), 3e-4);
  EXPECT_NEAR(deviations(scales.w0.estimate, std::sqrt(0.93) / std::cbrt(1.5)), 0, 3);
  EXPECT_NEAR(deviations(good.flow.value_or(FlowResult{}).susceptibility.estimate, (4 + 1.0 / 12) / 4096), 0, 3);
  EXPECT_EQ(good.histories.back().name, "topological_charge");

  made.add_flows(made.add({8, 8, 8, 8}, 40), 0.93, 10, 0);
  const EnsembleResult stuck = made.results().at(0);
  EXPECT_THAT(stuck.scales.t0.remark, HasSubstr("too short"));
  EXPECT_THAT(stuck.notes, testing::Contains(HasSubstr("frozen")));

  // Two chains that are frozen in the sectors 1 and -1 have a mean charge of 0.
  const std::span<Measurement> apart = made.add({8, 8, 8, 8}, 40);
  made.add_flows(apart, 0.93, 24, 0);
  for (int n = 0; n < std::ssize(apart); ++n) {
    apart[n].position = ChainPosition{n < 20 ? 1U : 2U, n};
    apart[n].flow.points.back().charge = n < 20 ? 1 : -1;
  }
  EXPECT_THAT(made.results().at(0).notes, testing::Contains(HasSubstr("frozen in 2 of the 2 chains")));

  const std::span<Measurement> mixed = made.add({4, 4, 4, 8}, 40);
  made.add_flows(mixed, 0.93, 24);
  mixed[0].flow.step = 0.01;
  const EnsembleResult cramped = made.results().at(0);
  EXPECT_THAT(cramped.scales.t0.remark, HasSubstr("too long for the box"));
  EXPECT_THAT(cramped.notes, testing::Contains(HasSubstr("only 39 configurations have a flow")));
}

// Reweighting to a small real μ gives the second derivative by differences.
TEST(Condensate, SecondDerivativeIsThatOfTheReweightedMean) {
  for (const double theta : {0.0, 0.5}) {
    MadeUpEnsembles made;
    const std::span<Measurement> ensemble = made.add({4, 4, 4, 4}, 40);
    for (Measurement& m : ensemble) {
      const double odd = made.gauss() + 3 * theta;
      const double even = made.gauss();
      m.order = 2;
      m.quark.imaginary_mu = theta;
      m.tiers = {exact_tier({odd, 20 + even})};
      m.condensate.light = {{kEverySite, 0, true}, {{3000 + 5 * even + odd * odd, 900, 2 * odd, made.gauss() - 7}}};
    }
    const auto reweighted = [&](double mu) {
      std::complex<double> sum = 0;
      std::complex<double> norm = 0;
      for (const Measurement& m : ensemble) {
        for (const double conjugation : theta == 0 ? std::vector{1.0, -1.0} : std::vector{1.0}) {
          const std::vector<double>& d = m.tiers[0].replicas[0];
          const ScalarTraces c = m.condensate.light.mean();
          const std::complex weight = std::exp(std::complex(d[1] * mu * mu / 2, conjugation * d[0] * mu));
          sum += weight *
                 std::complex(c.inverse + c.second_derivative * mu * mu / 2, conjugation * c.first_derivative * mu);
          norm += weight;
        }
      }
      return (sum / norm).real() * 2 * 0.14 * 2 / 256;
    };
    const double value = reweighted(0);
    const double second = 2 * (reweighted(1e-3) - value) / 1e-6 / 16;
    const CondensateResult found =
        made.results({.bias_correction = false}).at(0).condensate.light.value_or(CondensateResult{});
    EXPECT_NEAR(found.condensate.value, value, 1e-12);
    EXPECT_NEAR(found.connected.value, -2 * 0.28 * 0.28 * 900 / 256, 1e-12);
    EXPECT_NEAR(found.second_derivative.value, second, 1e-3 * std::abs(second));
  }
}

TEST(Condensate, NoiseLeavesTheSusceptibilityItsPeakAndItsSubtraction) {
  MadeUpEnsembles made;
  const auto add = [&](const Extents& extents, double kappa, double per_site, double variance_per_site) {
    for (Measurement& m : made.add(extents, 600, 1.8, kappa)) {
      const double width = std::sqrt(extents.volume());
      const double trace = per_site * extents.volume() + std::sqrt(variance_per_site) * width * made.gauss();
      m.gauge.polyakov = kappa + 1e-3 * made.gauss();
      for (int replica = 0; replica < 3; ++replica)
        m.condensate.light.replicas.push_back({trace + 2 * width * made.gauss(), 0});
    }
  };
  const auto variance_at = [](double kappa) { return 9 * std::exp(-std::pow((kappa - 0.1413) / 0.002, 2) / 2); };
  for (const double kappa : {0.138, 0.14, 0.142, 0.144, 0.146}) add({8, 8, 8, 4}, kappa, 11, variance_at(kappa));
  add({8, 8, 8, 8}, 0.14, 11.5, 1);
  add({8, 8, 8, 6}, 0.14, 11.2, 1);
  for (Measurement& m : std::span(made.measurements).last(600)) m.quark.imaginary_mu = 0.3;
  const std::vector<EnsembleResult> results = made.results();
  const std::vector<SubtractedCondensate> subtracted = subtracted_condensates(results);
  ASSERT_EQ(subtracted.size(), 2);
  EXPECT_NEAR(deviations(subtracted[0].cold->condensate.light.value_or(CondensateResult{}).disconnected, 0.56 * 0.56),
              0, 3);
  EXPECT_NEAR(deviations(subtracted[0].condensate, 64 * 0.56 * -0.5), 0, 3);
  EXPECT_NEAR(deviations(subtracted[0].disconnected, 16 * 0.56 * 0.56 * (variance_at(0.14) - 1)), 0, 3);
  const Estimate peak = chiral_crossovers(results).at(0).position;
  EXPECT_NEAR(deviations(peak, 0.14136), 0, 3);
  EXPECT_LT(peak.error.value_or(1), 4e-4);
}

/// In terms of h = 1/K - 1/K_c. The transition obeys O(4) scaling exactly.
struct KnownWorld {
  static constexpr double kBetaCt = 1.62;
  static double kappa(double beta, double h) { return 1 / (6.8 + 1.5 * (beta - 1.8) + h); }
  static double pseudoscalar(double h) { return std::sqrt(4 * h); }
  static double vector(double beta, double h) { return 1.07 * std::exp(kBetaCt - beta) + 1.4 * h; }
  static double r0(double beta, double h) { return 1 / (0.55 * std::exp(1.5 * (kBetaCt - beta)) + 0.2 * h); }
  static double transition(double beta) { return std::pow((beta - kBetaCt) / 0.45, 1 / kO4Exponent); }

  static void add_cold(MadeUpEnsembles& made, double beta, double h, bool has_loops) {
    const std::span<Measurement> ensemble = made.add({8, 8, 8, 16}, 40, beta, kappa(beta, h));
    if (has_loops) made.add_loops(ensemble, r0(beta, h), 0, 2e-5);
    made.add_flows(ensemble, 0.15 * std::pow(r0(beta, h), 2), 30);
    for (Measurement& m : ensemble) {
      MesonCorrelators& c = m.mesons.emplace(MesonCorrelators{kTime, 1, {}, {}, {}});
      const double mass = pseudoscalar(h);
      for (int slice = 0; slice < 16 * made.xi; ++slice) {
        const double t = 1.0 * slice / made.xi;
        c.pseudoscalar.push_back(std::cosh(mass * (8 - t)) * (1 + 0.02 * made.gauss()));
        c.vector.push_back(std::cosh(vector(beta, h) * (8 - t)) * (1 + 0.02 * made.gauss()));
        c.axial.push_back(-h / mass * std::sinh(mass * (8 - t)) * (1 + 0.02 * made.gauss()));
      }
    }
  }

  static void add_scan(MadeUpEnsembles& made, double beta) {
    for (const double widths : {-1.7, -0.7, 0.3, 1.3, 2.3}) {
      for (Measurement& m : made.add({16, 16, 16, 4}, 400, beta, kappa(beta, transition(beta)) + 4e-4 * widths)) {
        m.gauge.polyakov = 0.1 + 0.02 * widths + 0.01 * std::exp(-widths * widths / 4) * made.gauss();
        m.condensate.light = {{kEverySite}, {{1e5 + 1e4 * m.gauge.polyakov.real(), 1e5}}};
      }
    }
  }

  static std::vector<EnsembleResult> results(MadeUpEnsembles& made) {
    for (const double beta : {1.55, 1.65, 1.75, 1.8, 1.85, 1.9, 2.05}) {
      for (const double h : {0.05, 0.15, 0.3, 0.43}) add_cold(made, beta, h, beta != 1.75 && beta != 1.85);
    }
    for (const double beta : {1.75, 1.8, 1.85, 1.9}) add_scan(made, beta);
    return made.results();
  }
};

TEST(OwnScale, SyntheticEnsemblesGiveBackTheirCriticalTemperature) {
  using World = KnownWorld;
  MadeUpEnsembles made;
  std::map<std::string, std::vector<double>> pulls;
  for (int trial = 0; trial < 8; ++trial) {
    const std::vector<EnsembleResult> results = World::results(made);
    const ScaleChain chain(results);
    ASSERT_EQ(chain.line.size(), 4);
    for (const TransitionLinePoint& point : chain.line) {
      const double h = World::transition(point.beta);
      pulls["K_c"].push_back(deviations(point.kc.estimate, World::kappa(point.beta, 0)));
      pulls["m_AWI"].push_back(deviations(point.awi.estimate, h / 2));
      pulls["T_pc/m_V"].push_back(deviations(point.tpc_over_mv.estimate, 0.25 / World::vector(point.beta, h)));
      pulls["T_pc r_0"].push_back(deviations(point.tpc_r0.estimate, World::r0(point.beta, h) / 4));
    }
    ASSERT_EQ(chain.chiral_fits.size(), 6);
    for (const ChiralVariant& variant : chain.chiral_fits) {
      EXPECT_LT(variant.limit.tc.mev.error.value_or(9), 2);
      pulls["T_c"].push_back(deviations(variant.limit.tc.mev, 770 / (4 * 1.07)));
      pulls["T_c r_0"].push_back(deviations(variant.limit.tc.times_r0, 1 / (4 * 0.55)));
    }
  }
  for (const auto& [name, own] : pulls) {
    std::printf("%s: mean %.2f, rms %.2f\n", name.c_str(), mean(own), root_mean_square(own));
    EXPECT_THAT(root_mean_square(own), testing::AllOf(testing::Gt(0.3), testing::Lt(1.4))) << name;
  }
}

TEST(OwnScale, CoversCurvatureAndKeepsOtherActionsAndHeavyScansOut) {
  using World = KnownWorld;
  std::vector<EnsembleResult> results;
  for (const double beta : {1.7, 1.9}) {
    for (const double h : {0.05, 0.1, 0.15, 0.2}) {
      EnsembleResult& cold = results.emplace_back();
      cold.parameters = {{8, 8, 8, 16}, beta, {World::kappa(beta, h), mean_field_csw(beta)}};
      cold.bins = 8;
      MesonMasses& masses = cold.mesons.emplace();
      masses.pseudoscalar = {{World::pseudoscalar(h), 1e-5}, 0};
      masses.vector = {{1 + h + 0.4 * h * h, 6e-4}, 8e-4};
      masses.ratio = {{World::pseudoscalar(h) / masses.vector.estimate.value, 1e-3}, 0};
    }
  }
  const ColdLattices cold(results);
  EXPECT_NEAR(cold.at(Cold::vector, 1.7, {World::kappa(1.7, 0.1), 0.0}).estimate.error.value_or(0), 1e-3, 1e-9);
  EXPECT_NEAR(deviations(cold.in_chiral_limit(Cold::vector, 1.7).estimate, 1), 0, 1) << "the line is 4 errors off";
  EXPECT_TRUE(cold.describes({{8, 8, 8, 4}, 1.8, {0.14, mean_field_csw(1.8)}}));
  EXPECT_FALSE(cold.describes({{8, 8, 8, 4}, 1.8, {0.14, 0}}));

  MadeUpEnsembles made;
  for (const double beta : {1.72, 1.76, 1.8, 1.9}) World::add_scan(made, beta);
  std::ranges::copy(made.results(), std::back_inserter(results));
  const ScaleChain chain(results);
  EXPECT_FALSE(chain.line.at(3).ratio.exists());
  EXPECT_EQ(chain.chiral_fits.at(0).selection.beta_range.second, 1.8);
}

TEST(OwnScale, GivesTemperaturesAFigureAndTablesThatChiralFitReads) {
  using World = KnownWorld;
  MadeUpEnsembles made;
  made.add_flows(made.add({12, 12, 12, 4}, 4, 1.83, World::kappa(1.83, World::transition(1.83))), 1, 2);
  std::vector<EnsembleResult> results = World::results(made);
  add_temperatures(results, {.axis = MevScale::r0});
  const auto& found = results.front().temperatures;
  const double h = World::transition(1.83);
  EXPECT_NEAR(found.over_tpc.estimate.value, 1, 0.02);
  EXPECT_NEAR(found.by_vector.estimate.value, 770 / (4 * World::vector(1.83, h)), 1);
  EXPECT_NEAR(found.by_r0.estimate.value, 197.327 / 0.5 * World::r0(1.83, h) / 4, 2);
  EXPECT_NEAR(found.by_t0.estimate.value, 197.327 / 0.155 * std::sqrt(0.15) * World::r0(1.83, h) / 4, 2);
  EXPECT_EQ(group_into_scans(results).at(0).position(results.front()), found.by_r0.estimate.value);

  const Analysis analysis(results);
  const ScaleChain& chain = analysis.scale;
  const auto on_transition = isotherm(chain, analysis.phase_diagram.lines, 1, 4);
  EXPECT_GE(on_transition.size(), 4);
  for (const auto& [beta, kappa] : on_transition) EXPECT_NEAR(kappa, World::kappa(beta, World::transition(beta)), 1e-3);

  const ScratchDirectory here;
  const Presentation shown = present_scale(analysis);
  EXPECT_THAT(shown.figures.at(0).script("title"),
              testing::AllOf(HasSubstr("isotherms"), HasSubstr("K_t"), HasSubstr("K_c")));
  write_bytes(here / "transitions.csv", csv_of(transition_rows(chain)));
  write_bytes(here / "scale.csv", csv_of(shown.tables.at(2).rows));
  const ChiralLimit again = chiral_limit(CsvTable(here / "transitions.csv"), {}, here / "scale.csv");
  EXPECT_NEAR(again.tc.mev.value, chain.chiral_fits.at(0).limit.tc.mev.value, 1e-9);
  EXPECT_NEAR(again.tc.times_r0.error.value_or(0), chain.chiral_fits.at(0).limit.tc.times_r0.error.value_or(1), 1e-9);
}

TEST(StaticPotential, GivesR0InSpatialSpacingsOnAnAnisotropicLattice) {
  MadeUpEnsembles made{.xi = 3};
  std::vector<double> pulls;
  for (int trial = 0; trial < 50; ++trial) {
    made.add_loops(made.add({10, 10, 10, 12}, 40), 2.5, 0.05, 3e-4);
    const FittedValue r0 = made.results().at(0).scales.r0;
    EXPECT_LT(r0.total().error.value_or(1), 0.1 * 2.5);
    EXPECT_THAT(r0.remark, testing::Not(HasSubstr("not cold")));
    pulls.push_back(deviations(r0.total(), 2.5));
  }
  EXPECT_LT(root_mean_square(pulls), 1.3);
  made.add_loops(made.add({10, 10, 10, 6}, 40), 2.5, 0, 3e-4);
  EXPECT_THAT(made.results().at(0).scales.r0.remark, HasSubstr("not cold")) << "although N_t = 18 exceeds N_s";
}

TEST(FlowScales, AreLeftOutOnAnAnisotropicLatticeWhichKeepsItsCharge) {
  MadeUpEnsembles made{.xi = 2};
  made.add_flows(made.add({8, 8, 8, 8}, 200), 0.93, 24);
  const EnsembleResult result = made.results().at(0);
  EXPECT_FALSE(result.scales.t0.exists() || result.scales.w0.exists());
  EXPECT_TRUE(result.scales.t0.remark.is_only(Code::anisotropic_flow));
  const FlowResult flow = result.flow.value_or(FlowResult{});
  EXPECT_TRUE(std::isnan(flow.curve.at(5).energy.value));
  EXPECT_NEAR(deviations(flow.susceptibility.estimate, (4 + 1.0 / 12) / 4096), 0, 3);
}

TEST(Condensate, IsSubtractedInUnitsOfTheTemperatureOnAnAnisotropicLattice) {
  MadeUpEnsembles made{.xi = 2};
  for (const auto& [time, per_site] : {std::pair{4, 11.0}, {6, 11.2}, {8, 11.5}}) {
    for (Measurement& m : made.add({8, 8, 8, time}, 8))
      m.condensate.light = {{kEverySite}, {{per_site * m.extents.volume(), per_site * m.extents.volume()}}};
  }
  const std::vector<EnsembleResult> results = made.results();
  const SubtractedCondensate subtracted = subtracted_condensates(results).at(0);
  EXPECT_EQ(subtracted.cold->parameters.extents[kTime], 16);
  EXPECT_NEAR(subtracted.condensate.value, 64 * 0.56 * -0.5, 1e-9);
  // ∂/∂m = a_t ∂/∂(1/2K), and T = 1 / (4 a_s).
  EXPECT_NEAR(subtracted.susceptibility.value, 16 * 0.56 * 0.28 * 0.5 / 2, 1e-9);
}

TEST(OwnScale, GivesTheSameTemperaturesOnAnisotropicLattices) {
  using World = KnownWorld;
  MadeUpEnsembles made{.xi = 2};
  made.add_flows(made.add({12, 12, 12, 4}, 4, 1.83, World::kappa(1.83, World::transition(1.83))), 1, 2);
  std::vector<EnsembleResult> results = World::results(made);
  add_temperatures(results, {.axis = MevScale::r0});
  const auto& found = results.front().temperatures;
  const double h = World::transition(1.83);
  EXPECT_NEAR(found.over_tpc.estimate.value, 1, 0.02);
  EXPECT_NEAR(found.by_vector.estimate.value, 770 / (4 * World::vector(1.83, h)), 1);
  EXPECT_NEAR(found.by_r0.estimate.value, 197.327 / 0.5 * World::r0(1.83, h) / 4, 2);
  EXPECT_FALSE(found.by_t0.exists());

  const Analysis analysis(results);
  const ScaleChain& chain = analysis.scale;
  EXPECT_NEAR(deviations(chain.line.at(0).awi.estimate, World::transition(1.75) / 2), 0, 4);
  const CriticalTemperature& tc = chain.chiral_fits.at(0).limit.tc;
  EXPECT_NEAR(deviations(tc.mev, 770 / (4 * 1.07)), 0, 4);
  EXPECT_NEAR(deviations(tc.times_r0, 1 / (4 * 0.55)), 0, 4);
  const auto on_transition = isotherm(chain, analysis.phase_diagram.lines, 1, 8);
  EXPECT_GE(on_transition.size(), 4);
  for (const auto& [beta, kappa] : on_transition) EXPECT_NEAR(kappa, World::kappa(beta, World::transition(beta)), 1e-3);
  const SpectrumTemperature& at_four = analysis.spectrum.temperatures.at(0);
  EXPECT_NEAR(at_four.t_over_tpc.value, t_over_tpc(at_four.masses, 2).value, 1e-12);

  const ScratchDirectory here;
  write_bytes(here / "transitions.csv", csv_of(transition_rows(chain)));
  write_bytes(here / "scale.csv", csv_of(present_scale(analysis).tables.at(2).rows));
  EXPECT_NEAR(chiral_limit(CsvTable(here / "transitions.csv"), {8}, here / "scale.csv").tc.mev.value, tc.mev.value,
              1e-9);

  const Couplings hot = results.front().parameters;
  const ColdLattices cold(results);
  EXPECT_TRUE(cold.describes(hot));
  for (const auto change : std::to_array<void (*)(Couplings&)>(
           {[](Couplings& c) { c.tadpole = 0.9; },
            [](Couplings& c) {
              c.quark.stout = {1, 0.1};
            },
            [](Couplings& c) {
              c.quark.anisotropy = {2.6, 1.3, 0.9};
            },
            [](Couplings& c) { c.quark.anisotropy.reset(); }, [](Couplings& c) { c.renormalized_anisotropy = 2.1; }})) {
    Couplings other = hot;
    change(other);
    EXPECT_FALSE(cold.describes(other)) << other.to_string();
  }
}

}  // namespace
}  // namespace fugacity::synthetic
