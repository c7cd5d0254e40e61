// The integral method on made-up ensembles with a known p(T, μ).
#include <gmock/gmock.h>

#include <cmath>
#include <numeric>

#include "host/analysis/baselines/charged_gases.hpp"
#include "host/analysis/thermodynamics/evaluation/integral_method.hpp"
#include "host/analysis/thermodynamics/ln_z_difference.hpp"
#include "host/analysis/thermodynamics/state_table.hpp"
#include "host/support/vectors.hpp"
#include "tests/host/analysis/coverage.hpp"
#include "tests/host/analysis/known_pressure.hpp"
#include "tests/host/analysis/synthetic.hpp"

namespace fugacity::known_pressure {
namespace {

using testing::HasSubstr;

TEST(IntegralMethod, GivesBackAKnownPressureWithItsDerivativesAndIsentropes) {
  const ThermodynamicLine line = only_line(scan(betas(41)));
  EXPECT_THAT(line.notes, testing::IsEmpty());
  ASSERT_EQ(line.curves.size(), 2);
  for (std::size_t i = 2; i < line.points.size(); ++i) {
    const double t = temperature(line.points[i].couplings.beta.value_or(0));
    SCOPED_TRACE(t);
    EXPECT_NEAR(line.points[i].temperature.estimate.value, t / 4, 1e-9);
    expect_state(line.points[i], true_state(t, 0), 1e-3);
    expect_state(line.curves[0].states[i], true_state(t, 1.8 * t), 2e-3);
    expect_state(line.curves[1].states[i], true_state(t, isentrope(t, 30)), 2e-3);
  }
}

TEST(IntegralMethod, FollowsAChangingStrangeQuarkOnStoutLinks) {
  const auto kappa_strange = [](double beta) { return 0.135 - 0.03 * std::pow(beta - 1.7, 2); };
  std::vector<EnsembleResult> results = scan(betas(41));
  for (EnsembleResult& result : results) {
    const double beta = result.parameters.beta.value_or(0);
    result.parameters.quark.kappa_strange = kappa_strange(beta);
    result.parameters.quark.stout = {1, 0.125};
    result.parameters.tadpole = 0.85;
    // The strange quark takes over a part of dp/dβ.
    const double by_strange = result.parameters.extents == kHot ? 0.3 * rise(temperature(beta), 1.1, 0.2) : 0;
    result.slopes.of_ln_z.values[path_kappa_strange] = 2 + by_strange;
    result.slopes.of_ln_z.values[path_beta] -= by_strange * derivative(kappa_strange, beta);
  }
  const ThermodynamicLine line = only_line(results);
  EXPECT_THAT(line.name, testing::AllOf(HasSubstr("stout"), HasSubstr("2+1")));
  for (const int i : {10, 20, 38}) expect_state(line.points[i], true_state(temperature(betas(41)[i]), 0), 2e-3);
}

TEST(IntegralMethod, HasHonestErrors) {
  synthetic::Random random(41);
  std::map<std::string, synthetic::Coverage> coverages;
  for (int trial = 0; trial < 150 * synthetic::coverage_factor(); ++trial) {
    const ThermodynamicLine line = only_line(scan(betas(), 1, &random));
    for (const std::size_t i : {10, 14, 18}) {
      const double t = temperature(betas()[i]);
      const ThermodynamicState<double> truth = true_state(t, 0);
      const ThermodynamicPoint& point = line.points[i];
      coverages["p"].add(point.pressure.total(), truth.pressure);
      coverages["e - 3p"].add(point.trace_anomaly.total(), truth.trace_anomaly);
      coverages["e"].add(point.energy.total(), truth.energy);
      coverages["s"].add(point.entropy.total(), truth.entropy);
      coverages["c_s^2"].add(point.sound_speed_squared.total(), truth.sound_speed_squared);
      coverages["n_B"].add(line.curves[0].states[i].baryon_density.total(), density(t, 1.8 * t) / std::pow(t, 3));
      coverages["isentrope"].add(line.curves[1].states[i].mu_baryon.total(), isentrope(t, 30) / t);
    }
  }
  // The spreads fluctuate with the data too, which makes the total errors a little generous.
  for (const auto& [name, coverage] : coverages) coverage.expect_honest(name, 2, 0.8);
}

TEST(IntegralMethod, CoversTheErrorOfACoarseScanAndOfItsStart) {
  const ThermodynamicLine line = only_line(scan(betas(8, 1.7)), {.samples = 100});
  EXPECT_NE(line.notes.find(Code::late_start), nullptr);
  for (const ThermodynamicPoint& point : line.points) {
    const ThermodynamicState<double> truth = true_state(temperature(point.couplings.beta.value_or(0)), 0);
    EXPECT_NEAR(point.pressure.estimate.value, truth.pressure, point.pressure.systematic);
    EXPECT_LT(point.pressure.systematic, 2 * c0(temperature(1.7)));
  }
}

/// Configurations whose derivatives have these means and strong correlations, also from one to the next.
std::vector<Measurement> configurations(synthetic::Random& random, double beta, bool is_hot, int count, double width) {
  const std::vector<double> slopes = true_slopes(beta, is_hot);
  const std::vector<double> slow = synthetic::markov_history(random, count, 0.6);
  const std::vector<double> fast = synthetic::markov_history(random, count, 0);
  const double t = temperature(beta);
  const std::uint64_t chain = random() >> 32;
  std::vector<Measurement> all;
  for (int n = 0; n < count; ++n) {
    // c_n = D_n / (n! N_s³ N_t^(n - 3)), if nothing fluctuates.
    const synthetic::Traces traces{0, 2048 * c2(t) + 1e-3 * fast[n], 0, 24 * 16384 * c4(t) + slow[n]};
    Measurement& m = all.emplace_back(synthetic::measurement(n + 1, {synthetic::exact_tier(traces)}, chain));
    if (!is_hot) {
      m.tiers = {};
      m.order = 0;
    }
    m.extents = is_hot ? kHot : kCold;
    m.beta = beta;
    m.c1 = -0.331;
    m.quark = {kappa(beta), csw(beta)};
    m.gauge.rectangle = 0.3;
    m.gauge.plaquette = (slopes[path_beta] + width * slow[n] + 0.331 * 12 * 0.3) / (6 * 3.648);
    const double half_volume = m.extents.volume() / 2.0;
    m.pressure.light.replicas = {{half_volume * (slopes[path_kappa] + width * (40 * slow[n] + 5 * fast[n])),
                                  half_volume * (slopes[path_csw] + width * fast[n] / 10)}};
  }
  return all;
}

TEST(IntegralMethod, StartsFromMeasurements) {
  synthetic::Random random(1);
  std::vector<Measurement> all;
  for (const double beta : betas(7, 1.8, 2.04)) {
    for (const bool is_hot : {true, false})
      std::ranges::move(configurations(random, beta, is_hot, 32, 1e-6), std::back_inserter(all));
  }
  std::vector<EnsembleResult> results = analyze(all, {.mus = {0.6}});
  for (EnsembleResult& result : results) {
    result.tabulated.emplace().t_over_tpc = {temperature(result.parameters.beta.value_or(0)), {}};
  }
  const ThermodynamicLine line = only_line(results, known_start(1.8));
  const double t = temperature(1.96);
  EXPECT_NEAR(line.points[4].t_over_tpc.estimate.value, t, 1e-9);
  expect_state(line.points[4], true_state(t, 0), 2e-3);
  expect_state(line.curves[0].states[4], true_state(t, 1.8 * t), 2e-3);
}

TEST(IntegralMethod, KeepsTheCorrelationsOfTheDerivatives) {
  synthetic::Random random(2);
  synthetic::Coverage alone;
  synthetic::Coverage cancelling;
  const std::vector<double> truth = true_slopes(2, false);
  for (int trial = 0; trial < 100 * synthetic::coverage_factor(); ++trial) {
    const PressureSlopes slopes = analyze(configurations(random, 2, false, 150, 1e-3), {}).at(0).slopes;
    alone.add(slopes.by(path_kappa), truth[path_kappa]);
    const std::vector<double> tangent{1, -1.0 / 40, 0, 0};
    const auto along = transformed(slopes.of_ln_z.modes, [&](const auto& mode) { return inner(mode, tangent); });
    cancelling.add({inner(slopes.of_ln_z.values, tangent), std::sqrt(inner(along, along))}, inner(truth, tangent));
  }
  alone.expect_honest("by K", 2);
  cancelling.expect_honest("along the line", 2);
}

TEST(IntegralMethod, CountsFlavoursTadpoleFactorAndWeights) {
  synthetic::Random random(4);
  std::vector<Measurement> all = configurations(random, 2, false, 40, 1e-3);
  AnalysisOptions options;
  ChainFactors& factors = options.weights.emplace_back();
  std::vector<double> sums(kPathCouplings);
  double total = 0;
  for (Measurement& m : all) {
    m.quark.kappa_strange = 0.12;
    m.tadpole = 0.9;
    m.pressure.strange.replicas = {{-9e4 * m.gauge.plaquette, 1e3}, {-7e4 * m.gauge.plaquette, 3e3}};
    const std::int64_t trajectory = m.position.value_or(ChainPosition{}).trajectory;
    const double weight = trajectory % 3 == 0 ? 2 : 1;
    factors.by_number[trajectory] = {std::log(weight), 1};
    const DeterminantSlopes light = m.pressure.light.replicas[0];
    sums[path_beta] += weight * (6 * 3.648 * m.gauge.plaquette - 12 * 0.331 * m.gauge.rectangle / 0.81) / (0.81 * 0.81);
    sums[path_kappa] += weight * 2 * light.by_kappa / kCold.volume();
    sums[path_kappa_strange] += weight * -8e4 * m.gauge.plaquette / kCold.volume();
    sums[path_csw] += weight * (2 * light.by_csw + 2e3) / kCold.volume();
    total += weight;
  }
  const PressureSlopes slopes = analyze(all, options).at(0).slopes;
  ASSERT_TRUE(slopes.exist()) << slopes.obstacle;
  for (std::size_t k = 0; k < kPathCouplings; ++k) EXPECT_NEAR(slopes.of_ln_z.values[k], sums[k] / total, 1e-10) << k;
  for (Measurement& m : all) m.pressure.strange = {};
  EXPECT_THAT(analyze(all, {}).at(0).slopes.obstacle, HasSubstr("lacks the derivatives"));
  for (Measurement& m : all) {
    m.quark.anisotropy.emplace();
    m.renormalized_anisotropy = 1;
    m.gauge.in_time.emplace();
  }
  EXPECT_THAT(analyze(all, {}).at(0).slopes.obstacle, HasSubstr("anisotropic"));
}

/// Quarks and a further gas of charged baryons, so that μ_Q / μ_B depends on T.
Susceptibilities charges(double t) {
  Susceptibilities chi = quark_gas_susceptibilities(true);
  chi *= rise(t, 1, 0.15);
  for (const auto& [b, q, s] : FlavourSeries::powers_up_to(4))
    chi(b, q, s) += (b + q + s) % 2 == 0 && b + q + s > 0 ? 0.05 * std::pow(-0.5, s) : 0;
  return chi;
}

TEST(IntegralMethod, AgreesWithThreeChargesWhereStrangenessVanishes) {
  constexpr double kRatio = 0.1;
  std::vector<EnsembleResult> results = scan(betas(41));
  for (EnsembleResult& result : results) {
    result.parameters.quark.kappa_strange = 0.12;
    result.mus = {0.1};
    LineResults& neutral = result.fluctuations.lines.emplace_back(LineResults{kRatio});
    for (const AlongLine& series : along_line(charges(temperature(result.parameters.beta.value_or(0))), kRatio)) {
      for (int n = series.lowest_power; n <= 4; n += 2)
        neutral.coefficients.push_back({n, {series.name, {series.coefficients(n, 0), 1e-6}}});
    }
  }
  const ThermodynamicLine line = only_line(results);
  const DensityCurve& curve = line.curves.at(2);
  ASSERT_EQ(curve.charge_ratio, kRatio);
  const double t = temperature(1.85);
  std::map<std::string, double> truth;
  for (const AlongLine& series : along_line(charges(t), kRatio)) truth[series.name] = series.at(0.3);
  const auto at_fixed_mus = [&](double x) {
    const Susceptibilities chi = charges(x);
    double sum = 0;
    for (const auto& [b, q, s] : FlavourSeries::powers_up_to(4)) {
      sum += chi(b, q, s) * std::pow(0.3, b) * std::pow(truth["mu_Q"], q) * std::pow(truth["mu_S"], s) *
             std::pow(t / x, b + q + s) / factorial({b, q, s});
    }
    return std::pow(x, 4) * sum;
  };
  const double added_entropy = curve.states[16].entropy.estimate.value - line.points[16].entropy.estimate.value;
  EXPECT_NEAR(added_entropy / (derivative(at_fixed_mus, t) / std::pow(t, 3)), 1, 1e-3);
  EXPECT_NEAR(curve.states[16].baryon_density.estimate.value / truth["n_B"], 1, 1e-3);
  EXPECT_GT(std::abs(kRatio * truth["mu_Q"] / 0.3), 0.01);
}

TEST(IntegralMethod, MakesAConsistentTableWithinItsLine) {
  synthetic::Random random(3);
  const std::vector<EnsembleResult> results = scan(betas(), 1, &random);
  Diagnostics notes;
  const PairedLine line = pair_into_lines(results, notes).at(0);
  const StateTable table = state_table(line, {}, {{{349.9, 350.1, 0.1}}, {{299.9, 300.1, 0.1}}});
  ASSERT_EQ(table.rows.size(), 9);
  const auto p = [&](int row) { return table.rows[row].state.pressure * std::pow(table.rows[row].temperature, 4); };
  const ThermodynamicState<double>& state = table.rows[4].state;
  EXPECT_NEAR((p(7) - p(1)) / 0.2 / std::pow(350, 3), state.entropy, 1e-4);
  EXPECT_NEAR((p(5) - p(3)) / 0.2 / std::pow(350, 3), state.baryon_density, 1e-6);
  EXPECT_NEAR(state.energy + state.pressure, state.entropy + state.baryon_density * 300 / 350, 1e-10);
  EXPECT_THAT(table.notes, testing::IsEmpty());
  EXPECT_NE(state_table(line, {}, {{{350, 350, 1}}, {{0, 4000, 1000}}}).notes.find(Code::flagged_rows), nullptr);
  EXPECT_THROW(state_table(line, {}, {{{100, 350, 10}}}), InputError);
  EXPECT_THROW(state_table(line, {}, {.is_neutral = true}), InputError);
}

std::string notes_after(const std::function<void(std::vector<EnsembleResult>&)>& change, int pairs = 21) {
  std::vector<EnsembleResult> results = scan(betas(pairs), 0.1);
  change(results);
  const Thermodynamics found = integral_method(results, {.samples = 50});
  Diagnostics notes = found.notes;
  for (const ThermodynamicLine& line : found.lines) notes.add(line.notes);
  return std::accumulate(notes.begin(), notes.end(), std::string());
}

TEST(IntegralMethod, SaysWhatIsMissing) {
  const auto on_each = [](const std::function<void(EnsembleResult&)>& change) {
    return notes_after([&](auto& all) { std::ranges::for_each(all, change); });
  };
  EXPECT_EQ(on_each([](auto& /*unchanged*/) {}), "");
  EXPECT_THAT(notes_after([](auto& all) { all.pop_back(); }), HasSubstr("no cold ensemble has its couplings"));
  EXPECT_THAT(notes_after([](auto& all) { all[3].slopes = {.obstacle = "it lacks"}; }), HasSubstr("cold partner"));
  EXPECT_THAT(notes_after([](auto& all) { all.resize(4); }), HasSubstr("2 of the 3 pairs"));
  EXPECT_THAT(notes_after([](auto& /*unchanged*/) {}, 4), HasSubstr("too far apart"));
  EXPECT_THAT(notes_after([](auto& all) { all[0].coefficients = {}; }), HasSubstr("lacks c_2"));
  EXPECT_THAT(notes_after([](auto& all) { all.back().scales = {}; }), HasSubstr("extrapolated"));
  EXPECT_THAT(notes_after([](auto& all) {
                all.back().parameters.extents = {6, 6, 6, 6};
              }),
              HasSubstr("less than twice"));
  EXPECT_THAT(notes_after([](auto& all) { all.back().parameters.extents = {8, 8, 8, 8}; }), HasSubstr("itself"));
  EXPECT_THAT(notes_after([](auto& all) { all.push_back(all[0]); }), HasSubstr("several ensembles at beta"));
  EXPECT_THAT(notes_after([](auto& all) {
                for (std::size_t i = 0; i < all.size(); ++i) all[i].parameters.quark.kappa += i % 4 < 2 ? 0.005 : 0;
              }),
              HasSubstr("several lines of constant physics"));
  EXPECT_THAT(on_each([](auto& own) { own.scales = {}; }), HasSubstr("only the pressure"));
  EXPECT_THAT(on_each([](auto& own) { own.scales.t0.estimate = own.scales.t0.estimate.to_the(-1); }),
              HasSubstr("does not rise"));
  EXPECT_THAT(on_each([](auto& own) { own.parameters.tadpole = *own.parameters.beta / 3; }),
              HasSubstr("may change along a line"));
  EXPECT_THAT(on_each([](auto& own) {
                own.mesons.emplace().ratio.estimate = {*own.parameters.beta / 3, 0.01};
              }),
              HasSubstr("no line of constant physics"));
}

TEST(IntegralMethod, FindsTheSameLnZAlongAnyPath) {
  const auto at = [](double beta, double k) {
    EnsembleResult result;
    result.parameters = {kHot, beta, {k, 1}};
    // ln Z = β² + 1000 β K⁴
    result.slopes.of_ln_z = {{2 * beta + 1000 * std::pow(k, 4), 4000 * beta * std::pow(k, 3), 0, 0}, {{0.01, 0, 0, 0}}};
    return result;
  };
  const std::vector all{at(2, 0.1), at(2, 0.11), at(2, 0.12), at(2, 0.13), at(2.1, 0.13), at(2.2, 0.13)};
  auto path = transformed(all, [](const EnsembleResult& own) { return &own; });
  const SampledValue there = ln_z_along(path).points.back().ln_z;
  EXPECT_NEAR(there.estimate.value, 2.2 * 2.2 + 2200 * std::pow(0.13, 4) - 4 - 0.2, 1e-12);
  // Simpson's weights are 0.1 (1, 4, 1) / 3.
  EXPECT_NEAR(there.estimate.error.value_or(0), 0.001 * std::sqrt(18) / 3, 1.5e-4);
  for (int i = 4; i >= 0; --i) path.push_back(&all[i]);
  const SampledValue back = ln_z_along(path).points.back().ln_z;
  EXPECT_NEAR(back.estimate.value, 0, 1e-12);
  EXPECT_LT(back.estimate.error, 1e-12);
  EnsembleResult other = at(2.1, 0.1);
  other.parameters.c1 = 0;
  path.push_back(&other);
  EXPECT_THROW(ln_z_along(path), InputError);
}

}  // namespace
}  // namespace fugacity::known_pressure
