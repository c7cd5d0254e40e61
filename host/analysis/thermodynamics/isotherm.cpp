#include "host/analysis/thermodynamics/isotherm.hpp"

#include <cmath>
#include <numbers>

#include "host/analysis/taylor/series_terms.hpp"
#include "host/products/series.hpp"
#include "host/statistics/fits.hpp"

namespace fugacity {

double Isotherm::mu_charge_at(double mu_baryon) const {
  double sum = 0;
  for (std::size_t k = mu_charge.size(); k > 0; --k) sum = sum * mu_baryon * mu_baryon + mu_charge[k - 1];
  return sum * mu_baryon;
}

double Isotherm::conjugate_mu(double mu_baryon) const { return mu_baryon + charge_ratio * mu_charge_at(mu_baryon); }

// A term c(T) T^(4 - n) μⁿ of p has the derivative (c' + (4 - n) c) T^(3 - n) μⁿ by T, where ' is d / d ln T. With the
// second derivatives p_tt, p_tm and p_mm of p by T and μ, the speed of sound at fixed s/n is
//   c_s² = (n² p_tt - 2 s n p_tm + s² p_mm) / ((ε + p) (p_tt p_mm - p_tm²)),   or s / (T p_tt) at μ = 0.
ThermodynamicState<double> Isotherm::at(double mu_baryon) const {
  const double mu = conjugate_mu(mu_baryon);
  ThermodynamicState<double> state{.mu_baryon = mu_baryon};
  double p_tt = 0;
  double p_tm = 0;
  double p_mm = 0;
  Jet power{1, 0, 0};  // μⁿ with its derivatives by μ
  int n = 0;
  for (const auto& [c, slope, curvature] : coefficients) {
    const double by_t = slope + (4 - n) * c;
    state.pressure += c * power.value;
    state.trace_anomaly += slope * power.value;
    state.entropy += by_t * power.value;
    state.baryon_density += c * power.slope;
    p_tt += (curvature + (4 - n) * slope + (3 - n) * by_t) * power.value;
    p_tm += by_t * power.slope;
    p_mm += c * power.curvature;
    n += 2;
    power = {mu * mu * power.value, n * mu * power.value, n * (n - 1) * power.value};
  }
  state.energy = state.trace_anomaly + 3 * state.pressure;
  const double s = state.entropy;
  const double density = state.baryon_density;
  state.sound_speed_squared = mu == 0 ? s / p_tt
                                      : (density * density * p_tt - 2 * s * density * p_tm + s * s * p_mm) /
                                            ((state.energy + state.pressure) * (p_tt * p_mm - p_tm * p_tm));
  return state;
}

double Isotherm::mu_of_isentrope(double entropy_per_baryon) const {
  constexpr int kSteps = 24;
  constexpr double kStep = 3 * std::numbers::pi / kSteps;
  const auto excess = [&](double mu_baryon) {
    const ThermodynamicState<double> state = at(mu_baryon);
    return entropy_per_baryon * state.baryon_density - state.entropy;
  };
  if (!(excess(0) < 0)) return kUndefined;
  for (int step = 1; step <= kSteps; ++step) {
    if (excess(step * kStep) >= 0) return rising_root(excess, (step - 1) * kStep, step * kStep);
  }
  return kUndefined;
}

bool Isotherm::is_truncated(double mu_baryon) const {
  if (mu_baryon == 0) return false;
  const double mu = conjugate_mu(mu_baryon);
  SeriesTerms delta_p;
  for (std::size_t k = 1; k < coefficients.size(); ++k)
    delta_p.terms.push_back(coefficients[k].value * std::pow(mu * mu, k));
  return delta_p.is_truncated();
}

std::vector<double> in_conjugate_mu(std::span<const double> coefficients, std::span<const double> mu_charge,
                                    double charge_ratio) {
  const int order = 2 * static_cast<int>(coefficients.size());
  Series mu(order);
  Series rest(order);
  mu(1, 0) = 1;
  for (int n = 2; n <= order; n += 2) {
    mu(n - 1, 0) += charge_ratio * mu_charge[n / 2 - 1];
    rest(n, 0) = coefficients[n / 2 - 1];
  }
  std::vector<double> found;
  const Series square = mu * mu;
  Series power = square;
  for (int n = 2; n <= order; n += 2) {
    found.push_back(rest(n, 0) / power(n, 0));
    for (int m = n; m <= order; m += 2) rest(m, 0) -= found.back() * power(m, 0);
    power = power * square;
  }
  return found;
}

}  // namespace fugacity
