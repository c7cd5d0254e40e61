// A made-up line of constant physics with a known p(T, μ), and the results of its ensembles.
#pragma once

#include <gmock/gmock.h>

#include <cmath>
#include <functional>

#include "host/analysis/thermodynamics/evaluation/integral_method.hpp"
#include "host/statistics/fits.hpp"
#include "tests/host/analysis/synthetic.hpp"

namespace fugacity::known_pressure {

using Function = std::function<double(double)>;

inline double derivative(const Function& f, double x, double h = 1e-4) { return (f(x + h) - f(x - h)) / (2 * h); }
inline double rise(double t, double middle, double width) { return 1 / (1 + std::pow(middle / t, 1 / width)); }

// T is in T_pc, and μ is μ_B in the same unit.
inline double temperature(double beta) { return std::exp(1.6 * (beta - 1.85) - 0.5 * std::pow(beta - 1.85, 2)); }
inline double kappa(double beta) { return 0.14 - 0.02 * (beta - 1.85) + 0.01 * std::pow(beta - 1.85, 2); }
inline double csw(double beta) { return std::pow(1 - 0.8412 / beta, -0.75); }
inline double c0(double t) { return 5 * rise(t, 1.2, 0.15); }
inline double c2(double t) { return 2 * rise(t, 1.0, 0.15); }
inline double c4(double t) { return 0.3 * rise(t, 0.9, 0.15); }
inline double pressure(double t, double mu) {
  const double quark = mu / (3 * t);
  return std::pow(t, 4) * (c0(t) + c2(t) * quark * quark + c4(t) * std::pow(quark, 4));
}
inline double entropy(double t, double mu) {
  return derivative([&](double x) { return pressure(x, mu); }, t);
}
inline double density(double t, double mu) {
  return derivative([&](double x) { return pressure(t, x); }, mu);
}
inline double energy(double t, double mu) { return t * entropy(t, mu) + mu * density(t, mu) - pressure(t, mu); }
inline double isentrope(double t, double ratio) {
  return rising_root([&](double mu) { return ratio * density(t, mu) - entropy(t, mu); }, 0, 6 * t);
}

/// The state by differences alone. The speed of sound is dp/dε along the isentrope through it.
inline ThermodynamicState<double> true_state(double t, double mu) {
  const auto along = [&](double (*f)(double, double)) {
    return derivative([&](double x) { return f(x, mu == 0 ? 0 : isentrope(x, entropy(t, mu) / density(t, mu))); }, t,
                      1e-3);
  };
  const double p = pressure(t, mu) / std::pow(t, 4);
  const double e = energy(t, mu) / std::pow(t, 4);
  return {p,
          e - 3 * p,
          e,
          entropy(t, mu) / std::pow(t, 3),
          along(pressure) / along(energy),
          density(t, mu) / std::pow(t, 3),
          mu / t};
}

inline const Extents kHot(16, 16, 16, 4);
inline const Extents kCold(16, 16, 16, 16);

/// ∂ ln Z / ∂b per site. The quarks' part of hot less cold is arbitrary, and that of β makes up the rest of dp/dβ.
inline std::vector<double> true_slopes(double beta, bool is_hot) {
  std::vector<double> slopes{9 + beta, -3 + beta, 0, -0.1 * beta};
  if (!is_hot) return slopes;
  const double by_kappa = 150 * rise(temperature(beta), 1, 0.2);
  const double by_csw = 2 * rise(temperature(beta), 1.1, 0.2);
  const double whole = derivative([](double b) { return c0(temperature(b)); }, beta);
  slopes[path_beta] += (whole - by_kappa * derivative(kappa, beta) - by_csw * derivative(csw, beta)) / 256;
  slopes[path_kappa] += by_kappa / 256;
  slopes[path_csw] += by_csw / 256;
  return slopes;
}

inline std::vector<double> betas(int count = 21, double first = 1.45, double last = 2.45) {
  std::vector<double> all(count);
  for (int i = 0; i < count; ++i) all[i] = std::lerp(first, last, i / (count - 1.0));
  return all;
}

/// The results of one ensemble. Its errors are `size` times typical ones, and it scatters by them if it has `random`.
inline EnsembleResult ensemble(double beta, bool is_hot, double size, synthetic::Random* random) {
  const auto draw = [&] { return random == nullptr ? 0 : std::normal_distribution<double>()(*random); };
  EnsembleResult result;
  result.parameters = {is_hot ? kHot : kCold, beta, {kappa(beta), csw(beta)}};
  result.chain_labels = {std::to_string(random == nullptr ? 0 : (*random)())};
  CorrelatedValues& slopes = result.slopes.of_ln_z;
  slopes = {true_slopes(beta, is_hot), {{1e-3 * size, 1e-2 * size, 0, 0}, {0, 1e-2 * size, 0, 1e-4 * size}}};
  for (const std::vector<double>& mode : slopes.modes) {
    const double shift = draw();
    for (std::size_t k = 0; k < mode.size(); ++k) slopes.values[k] += shift * mode[k];
  }
  const double t = temperature(beta);
  if (!is_hot) {
    result.scales.t0 = {{std::pow(t, 2) * (1 + 0.01 * size * draw()), 0.01 * size * t * t}};
    return result;
  }
  const double common = draw();
  result.coefficients = {
      {{"c2", CoefficientKind::quark, 2, {}}, {c2(t) + 0.02 * size * common, 0.02 * size}, {}},
      {{"c4", CoefficientKind::quark, 4, {}}, {c4(t) + 0.01 * size * (0.6 * common + 0.8 * draw()), 0.01 * size}, {}}};
  result.correlations = {{1, 0.6}, {0.6, 1}};
  result.mus = {0.6};
  return result;
}

inline std::vector<EnsembleResult> scan(const std::vector<double>& all, double size = 1e-4,
                                        synthetic::Random* random = nullptr) {
  std::vector<EnsembleResult> results;
  for (const double beta : all) {
    for (const bool is_hot : {true, false}) results.push_back(ensemble(beta, is_hot, size, random));
  }
  return results;
}

inline ThermodynamicOptions known_start(double first_beta = 1.45) {
  return {.start = std::pair(c0(temperature(first_beta)), 0.0), .isentropes = {30}, .samples = 100};
}

inline ThermodynamicLine only_line(std::span<const EnsembleResult> results,
                                   const ThermodynamicOptions& options = known_start()) {
  Thermodynamics found = integral_method(results, options);
  EXPECT_EQ(found.lines.size(), 1) << testing::PrintToString(found.notes);
  return found.lines.at(0);
}

inline void expect_state(const ThermodynamicState<SampledValue>& found, const ThermodynamicState<double>& truth,
                         double tolerance) {
  for (std::size_t k = 0; k < ThermodynamicState<double>::kMembers.size(); ++k) {
    const double expected = truth.*ThermodynamicState<double>::kMembers.at(k);
    EXPECT_NEAR((found.*ThermodynamicState<SampledValue>::kMembers.at(k)).estimate.value, expected,
                tolerance * std::abs(expected) + 1e-12)
        << "quantity " << k;
  }
}

}  // namespace fugacity::known_pressure
