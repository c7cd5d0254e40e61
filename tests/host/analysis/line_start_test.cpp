// The start of the integral from a hadron gas.
#include <gmock/gmock.h>

#include <cmath>
#include <numbers>

#include "host/analysis/thermodynamics/state_table.hpp"
#include "tests/host/analysis/known_pressure.hpp"

namespace fugacity::known_pressure {
namespace {

/// p / T⁴ of one state with x = m/T, as an integral over the momentum.
double bose_integral(double x) {
  constexpr double kStep = 0.01;
  double sum = 0;
  for (int i = 0; i < 6000; ++i) {
    const double k = (i + 0.5) * kStep;
    sum -= k * k * std::log1p(-std::exp(-std::hypot(k, x)));
  }
  return sum * kStep / (2 * std::numbers::pi * std::numbers::pi);
}

/// ln Z per site of a free scalar field whose correlator falls with this mass, by the sum over all four momenta.
double scalar_ln_z(double mass, int ns, int nt) {
  const auto hat = [](int n, int extent) { return std::pow(2 * std::sin(std::numbers::pi * n / extent), 2); };
  double sum = 0;
  for (int n = 0; n < ns * ns * ns * nt; ++n) {
    sum += std::log(2 * std::cosh(mass) - 2 + hat(n % ns, ns) + hat(n / ns % ns, ns) + hat(n / ns / ns % ns, ns) +
                    hat(n / ns / ns / ns, nt));
  }
  return -sum / (2 * ns * ns * ns * nt);
}

MesonMasses masses_over_t(double pseudoscalar, double vector, double relative_error = 1e-4) {
  MesonMasses masses;
  masses.pseudoscalar.estimate = Estimate{1, relative_error}.times(pseudoscalar / kHot[kTime]);
  masses.vector.estimate = Estimate{1, relative_error}.times(vector / kHot[kTime]);
  return masses;
}

const ThermodynamicOptions kFromGas{.isentropes = {}, .samples = 20, .starts_from_hadron_gas = true};

TEST(LineStart, IsTheBoseGasOfTheColdMesons) {
  std::vector<EnsembleResult> results = scan(betas());
  results[1].mesons = masses_over_t(1.5, 5);
  const double gas = 3 * bose_integral(1.5) + 12 * bose_integral(5);
  const ThermodynamicLine line = only_line(results, kFromGas);
  const ThermodynamicLine from_zero = only_line(results, {.samples = 20});
  for (const int i : {0, 20})
    EXPECT_NEAR(line.points[i].pressure.estimate.value - from_zero.points[i].pressure.estimate.value, gas, 1e-6);
  // Light pions have far more pressure than their trace anomaly suggests.
  EXPECT_NEAR(from_zero.points[0].pressure.by_start, gas, 1e-6);
  EXPECT_NE(from_zero.notes.find(Code::late_start), nullptr);
  EXPECT_EQ(line.notes.find(Code::late_start), nullptr);

  Diagnostics notes;
  const PairedLine paired = pair_into_lines(results, notes).at(0);
  const auto in_table = [&](const ThermodynamicOptions& options) {
    return state_table(paired, options, {{{350, 350, 1}}}).rows.at(0).state.pressure;
  };
  EXPECT_NEAR(in_table(kFromGas) - in_table({}), gas, 1e-6);

  for (EnsembleResult& result : results) result.parameters.quark.kappa_strange = 0.12;
  EXPECT_NE(only_line(results, kFromGas).notes.find(Code::idle_option), nullptr);
  results[1].strange_mesons = {masses_over_t(3, 6), masses_over_t(4, 7)};
  EXPECT_NEAR(only_line(results, kFromGas).points[0].pressure.estimate.value,
              gas + 4 * bose_integral(3) + 12 * bose_integral(6) + bose_integral(4) + 3 * bose_integral(7), 1e-6);
  ThermodynamicOptions both = kFromGas;
  both.start = {0.1, 0};
  EXPECT_THROW(integral_method(results, both), InputError);
}

TEST(LineStart, HasAnErrorForEachThingThatTheGasLeavesOut) {
  const auto gas_on = [](const Extents& hot_lattice, const MesonMasses& masses) {
    EnsembleResult hot = ensemble(1.5, true, 1, nullptr);
    EnsembleResult cold = ensemble(1.5, false, 1, nullptr);
    hot.parameters.extents = hot_lattice;
    cold.mesons = masses;
    return MesonGas::of({&hot, &cold}).value();  // NOLINT(bugprone-unchecked-optional-access)
  };
  // N_t = 16 makes these m/T = 3 and 20. Pions on so fine a lattice leave little doubt.
  const Extents fine(48, 48, 48, 16);
  const MesonGas pions = gas_on(fine, masses_over_t(0.75, 5));
  EXPECT_NEAR(pions.pressure(), 3 * bose_integral(3), 1e-5);
  EXPECT_LT(pions.error(0), 0.05 * pions.pressure());
  EXPECT_NEAR(gas_on(fine, masses_over_t(0.75, 5, 0.2)).error(0), 3 * (bose_integral(2.4) - bose_integral(3)), 1e-3);

  // 300 unknown states with m/T = 8 show in the trace anomaly, which is -x dp/dx.
  const auto trace_anomaly = [](double x) { return -x * derivative(bose_integral, x); };
  const double measured = 3 * trace_anomaly(3) + 12 * trace_anomaly(7) + 300 * trace_anomaly(8);
  const double share = gas_on(fine, masses_over_t(0.75, 1.75)).error(measured) / (300 * bose_integral(8));
  EXPECT_THAT(share, testing::AllOf(testing::Gt(1), testing::Lt(1.3)));

  // On N_t = 4, a free scalar with m a = 1.5 has three times the pressure of the continuum.
  const MesonGas coarse = gas_on({8, 8, 8, 4}, masses_over_t(6, 40));
  const double on_lattice = 3 * 256 * (scalar_ln_z(1.5, 8, 4) - scalar_ln_z(1.5, 8, 32));
  EXPECT_NEAR((coarse.pressure() + coarse.error(0)) / on_lattice, 1, 1e-4);
}

}  // namespace
}  // namespace fugacity::known_pressure
