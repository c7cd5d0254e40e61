// The temperatures of the integral method: each scale, the errors of tables, and the place of the transition.
#include <gmock/gmock.h>

#include <cmath>
#include <numbers>

#include "host/analysis/scale/temperatures.hpp"
#include "host/analysis/scale/transition.hpp"
#include "host/support/vectors.hpp"
#include "tests/host/analysis/coverage.hpp"
#include "tests/host/analysis/known_pressure.hpp"

namespace fugacity::known_pressure {
namespace {

Estimate nearly_exact(double value) { return {value, 1e-5 * value}; }

ThermodynamicOptions with_scale(LineScale scale, double first_beta = 1.45) {
  ThermodynamicOptions options = known_start(first_beta);
  options.scale = scale;
  options.isentropes = {};
  return options;
}

void set_masses(EnsembleResult& cold, double vector, double ratio) {
  MesonMasses& masses = cold.mesons.emplace();
  masses.vector.estimate = nearly_exact(vector);
  masses.pseudoscalar.estimate = nearly_exact(ratio * vector);
  masses.ratio.estimate = nearly_exact(ratio);
  cold.bins = 20;
}

TEST(LineScale, EachLengthGivesTheKnownTemperatures) {
  // T_pc is 200 MeV, and a length l has l/a = N_t l T.
  const auto times_tpc = [](double fm) { return fm * 200 / 197.3269804; };
  std::vector<EnsembleResult> results = scan(betas(41));
  for (EnsembleResult& cold : results) {
    if (cold.parameters.extents != kCold) continue;
    const double t = temperature(cold.parameters.beta.value_or(0));
    cold.scales = {.r0 = {nearly_exact(4 * t * times_tpc(0.5))},
                   .root_tension = {},
                   .t0 = {nearly_exact(std::pow(4 * t * times_tpc(0.155), 2))},
                   .w0 = {nearly_exact(4 * t * times_tpc(0.172))}};
    set_masses(cold, 770 / (4 * t * 200), 0.8);
  }
  for (const LineScale scale : {LineScale::t0, LineScale::w0, LineScale::r0, LineScale::mv}) {
    SCOPED_TRACE(name_of(scale));
    ThermodynamicOptions options = with_scale(scale);
    options.critical_betas = {{ThermodynamicOptions::kAnyTimeExtent, 1.85}};
    const ThermodynamicLine line = only_line(results, options);
    EXPECT_EQ(line.scale, scale);
    for (const int i : {8, 20, 40}) {
      const double t = temperature(betas(41)[i]);
      EXPECT_NEAR(line.points[i].temperature.estimate.value * line.mev_per_unit, 200 * t, 1e-6);
      EXPECT_NEAR(line.points[i].t_over_tpc.estimate.value, t, 1e-9);
      expect_state(line.points[i], true_state(t, 0), 1e-3);
    }
  }
}

TEST(LineScale, OwnFitOfTheTransitionGivesTheKnownTemperatures) {
  // At the distance x in 1/K from the line, these are m_V a and m_PS/m_V. On the line T_pc/m_V is 0.2.
  const auto vector = [](double beta, double x) { return (1 + 2 * x) / (4 * 0.2 * temperature(beta)); };
  const auto ratio = [](double x) { return std::sqrt(0.64 + 0.3 * x); };
  const auto tpc_over_mv = [](double r) { return 0.2 * (1 - r * r) / (1 - 0.8 * r * r) * (0.488 / 0.36); };
  const std::vector<double> all = betas(7, 1.73, 1.97);
  std::vector<EnsembleResult> results;
  for (const double beta : all) {
    const auto add = [&](const Extents& extents, double x) -> EnsembleResult& {
      EnsembleResult& result = results.emplace_back();
      result.parameters = {extents, beta, {1 / (1 / kappa(beta) + x), csw(beta)}};
      return result;
    };
    results.push_back(ensemble(beta, true, 1e-4, nullptr));
    set_masses(results.emplace_back(ensemble(beta, false, 1e-4, nullptr)), vector(beta, 0), ratio(0));
    for (const double x : {-0.2, 0.2}) set_masses(add(kCold, x), vector(beta, x), ratio(x));
    const double peak =
        rising_root([&](double x) { return tpc_over_mv(ratio(x)) - 0.25 / vector(beta, x); }, -0.2, 0.2);
    for (const double step : {-2.2, -1.2, -0.2, 0.8, 1.8}) {
      EnsembleResult& hot = add({12, 12, 12, 4}, peak + 0.002 * step);
      hot.polyakov_real = {0.1 - 0.02 * step, 0.01};
      hot.polyakov_susceptibility = Estimate{1, 0.01}.times(std::exp(-step * step / 4));
    }
  }
  add_temperatures(results, {});
  ThermodynamicOptions options = with_scale(LineScale::tpc, all[0]);
  options.tpc_mev = 180;
  const ThermodynamicLine line = only_line(results, options);
  ASSERT_EQ(line.scale, LineScale::tpc) << testing::PrintToString(line.notes);
  EXPECT_EQ(line.mev_per_unit, 180);
  for (const int i : {1, 3, 5}) {
    const double t = temperature(all[i]);
    EXPECT_NEAR(line.points[i].t_over_tpc.estimate.value, t, 1e-3);
    EXPECT_NEAR(line.points[i].trace_anomaly.estimate.value / true_state(t, 0).trace_anomaly, 1, 5e-3);
  }
}

TEST(LineScale, ErrorOfTheOwnFitOfTheTransitionIsOneFactor) {
  std::vector<EnsembleResult> results = scan(betas());
  for (EnsembleResult& result : results) {
    const double beta = result.parameters.beta.value_or(0);
    const double t = temperature(beta);
    result.temperatures.by_vector = {{200 * t, 0.02 * t}};
    result.temperatures.over_tpc = {Estimate{1, 0.05}.times(t * std::exp(0.03 * std::sin(50 * (beta - 1.95))))};
  }
  const ThermodynamicPoint point = only_line(results, with_scale(LineScale::tpc)).points[10];
  EXPECT_NEAR(point.t_over_tpc.estimate.error.value_or(0) / point.t_over_tpc.estimate.value, 0.05, 0.002);
  EXPECT_NEAR(point.t_over_tpc.estimate.value, temperature(1.95), 1e-9);
  EXPECT_NEAR(point.beta_function.estimate.value, 1 / 1.5, 1e-9);
  EXPECT_LT(point.beta_function.estimate.error, 1e-3);

  for (EnsembleResult& result : results) result.temperatures.over_tpc = {.remark = {Code::no_peak, "there is no peak"}};
  EXPECT_THAT(only_line(results, with_scale(LineScale::tpc)).notes,
              testing::Contains(testing::HasSubstr("(at beta = 1.45: there is no peak)")));
}

// A parabola through the paper's ln T has a good χ² with its errors of 5 %, but a slope that is off by a third.
TEST(LineScale, FollowsThePapersTable) {
  const std::vector<std::pair<double, double>> couplings{
      {1.50, 0.143480}, {1.60, 0.143749}, {1.70, 0.142871}, {1.80, 0.141139}, {1.85, 0.140070}, {1.90, 0.138817},
      {1.95, 0.137716}, {2.00, 0.136931}, {2.10, 0.135860}, {2.20, 0.135010}, {2.30, 0.134194}, {2.40, 0.133395}};
  const CouplingsTable paper = CouplingsTable::of_paper();
  for (const bool is_users_copy : {false, true}) {
    std::vector<EnsembleResult> results = scan(transformed(couplings, &std::pair<double, double>::first));
    for (std::size_t i = 0; i < results.size(); ++i) {
      results[i].parameters.quark.kappa = couplings[i / 2].second;
      results[i].tabulated = paper.find(results[i].parameters);
      if (auto& row = results[i].tabulated; row && is_users_copy) row->published = {};
    }
    const ThermodynamicLine line = only_line(results, {});
    ASSERT_EQ(line.scale, LineScale::table);
    for (std::size_t i = 0; i < couplings.size(); ++i) {
      const Estimate row = results[2 * i].tabulated.value_or(TabulatedPoint{}).t_over_tpc;
      const Estimate found = line.points[i].t_over_tpc.total();
      EXPECT_NEAR(found.value, row.value, 1e-12);
      EXPECT_NEAR(found.error.value_or(0) / row.error.value_or(0), 1, 0.15);
    }
    for (const auto& [i, by_differences] : {std::pair{6, 0.1 / std::log(1.35 / 1.08)},
                                            {9, 0.2 / std::log(2.51 / 1.69)},
                                            {10, 0.2 / std::log(3.01 / 2.07)}}) {
      const Estimate found = line.points[i].beta_function.total();
      EXPECT_NEAR(found.value / by_differences, 1, 0.03);
      EXPECT_LT(found.error, 0.15 * found.value);
    }
  }
}

/// How often the beta function lies within its error, if `set` gives each ensemble a noisy scale.
void expect_honest_beta_function(const std::string& name, LineScale scale, double largest_error,
                                 const std::function<void(EnsembleResult&, double noise, double common)>& set) {
  synthetic::Random random(7);
  std::normal_distribution<double> normal;
  synthetic::Coverage coverage;
  std::vector<double> errors;
  for (int trial = 0; trial < 60 * synthetic::coverage_factor(); ++trial) {
    std::vector<EnsembleResult> results = scan(betas(), 1e-4, &random);
    const double common = normal(random);
    for (EnsembleResult& result : results) {
      result.coefficients = {};
      set(result, normal(random), common);
    }
    const ThermodynamicLine line = only_line(results, with_scale(scale));
    for (const int i : {4, 10, 16}) {
      const Estimate found = line.points[i].beta_function.total();
      coverage.add(found, 1 / (1.6 - (betas()[i] - 1.85)));
      errors.push_back(found.error.value_or(1) / found.value);
    }
  }
  coverage.expect_honest(name, 2, 0.9);
  EXPECT_LT(synthetic::mean(errors), largest_error) << name;
}

TEST(LineScale, HasHonestErrorsWhateverTheErrorsOfTheScaleAre) {
  const auto true_t = [](const EnsembleResult& result) { return temperature(result.parameters.beta.value_or(0)); };
  expect_honest_beta_function("independent rows", LineScale::table, 0.1, [&](auto& result, double noise, double) {
    result.tabulated.emplace().t_over_tpc = Estimate{1 + 0.02 * noise, 0.02}.times(true_t(result));
  });
  expect_honest_beta_function("a common factor", LineScale::table, 0.04,
                              [&](auto& result, double noise, double common) {
                                result.tabulated.emplace().t_over_tpc =
                                    Estimate{1 + 0.001 * noise, 0.05}.times(true_t(result) * (1 + 0.05 * common));
                              });
  // A spline through these values would have errors of 10 %.
  expect_honest_beta_function("errors that are too small", LineScale::w0, 0.03,
                              [&](auto& result, double noise, double) {
                                result.scales.w0 = {Estimate{1 + 0.01 * noise, 0.005}.times(true_t(result))};
                              });
}

/// A quenched line whose |L| has a Gaussian peak of its variance at β = 5.69, in centre sectors that change at random.
ThermodynamicLine quenched_line(const std::vector<double>& all) {
  synthetic::Random random(5);
  std::normal_distribution<double> normal;
  std::vector<Measurement> measurements;
  for (const double beta : all) {
    const double x = (beta - 5.69) / 0.02;
    for (const Extents& extents : {kHot, kCold}) {
      const std::uint64_t chain = random() >> 32;
      for (int n = 1; n <= (extents == kHot ? 600 : 20); ++n) {
        Measurement& m = measurements.emplace_back(synthetic::measurement(n, {synthetic::exact_tier({0, 0})}, chain));
        m.tiers = {};
        m.order = 0;
        m.extents = extents;
        m.beta = beta;
        m.c1 = 0;
        m.quark = {0, 0};
        m.pressure.light.replicas.resize(1);
        m.gauge.plaquette = 0.55 + 1e-3 * normal(random);
        const double width = 0.01 * std::sqrt(0.01 + std::exp(-x * x / 2));
        const double modulus = 0.1 + 0.06 * std::tanh(x / 2) + width * normal(random);
        m.gauge.polyakov = std::polar(modulus, 2 * std::numbers::pi * static_cast<double>(random() % 3) / 3);
      }
    }
  }
  std::vector<EnsembleResult> results = analyze(measurements, {});
  for (EnsembleResult& result : results)
    result.scales.w0 = {nearly_exact(std::exp(2 * (result.parameters.beta.value_or(0) - 5.69)))};
  return integral_method(results, {.samples = 100}, find_transitions(results)).lines.at(0);
}

TEST(LineScale, FindsTheQuenchedTransitionByTheModulusOfTheLoop) {
  const ThermodynamicLine fine = quenched_line({5.64, 5.665, 5.685, 5.705, 5.725, 5.75});
  const Estimate peak = fine.critical_beta.estimate;
  EXPECT_NEAR(peak.value, 5.69, 3 * peak.error.value_or(0));
  EXPECT_LT(peak.error, 0.003);
  const Estimate hottest = fine.points.back().t_over_tpc.total();
  EXPECT_NEAR(hottest.value, std::exp(2 * (5.75 - peak.value)), 1e-9);
  EXPECT_NEAR(hottest.error.value_or(0) / hottest.value / peak.error.value_or(0), 2, 0.1);

  // These scans step over the peak. In the second, a point in the flat tail makes the Gaussian seem wide enough.
  for (const auto& [all, doubt] :
       {std::pair{std::vector{5.63, 5.7, 5.78}, Code::coarse_scan}, {{5.55, 5.63, 5.7, 5.78, 5.86}, Code::poor_fit}}) {
    const ThermodynamicLine coarse = quenched_line(all);
    const Remark& remark = coarse.points[0].t_over_tpc.remark;
    EXPECT_TRUE(remark.is_only(doubt)) << remark;
    EXPECT_NEAR(coarse.critical_beta.estimate.value, 5.69, coarse.critical_beta.estimate.error.value_or(0));
    EXPECT_LT(coarse.critical_beta.estimate.error, 0.08);
  }

  EXPECT_FALSE(quenched_line({5.8, 5.85, 5.9, 5.95, 6.0}).points[0].t_over_tpc.exists());
}

}  // namespace
}  // namespace fugacity::known_pressure
