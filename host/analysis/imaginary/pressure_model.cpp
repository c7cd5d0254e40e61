#include "host/analysis/imaginary/pressure_model.hpp"

#include <fmt/format.h>

#include "host/products/series.hpp"

namespace fugacity {

namespace {

/// constant + Σ_k coefficients[k - 1] μ^2k about `mu`.
LocalSeries even_polynomial(double constant, std::span<const double> coefficients, std::complex<double> mu) {
  LocalSeries series{constant};
  for (int power = 2; power <= 2 * std::ssize(coefficients); power += 2) {
    std::complex<double> factor = coefficients[power / 2 - 1];
    for (int n = power; n >= 0; --n, factor *= mu) {
      if (n <= kMaxOrder) series[n] += factor * (falling_factorial(power, n) / factorial(n));
    }
  }
  return series;
}

LocalSeries quotient(LocalSeries numerator, const LocalSeries& denominator) {
  for (int n = 0; n <= kMaxOrder; ++n) {
    for (int k = 1; k <= n; ++k) numerator[n] -= denominator[k] * numerator[n - k];
    numerator[n] /= denominator[0];
  }
  return numerator;
}

}  // namespace

LocalSeries pressure_series(PressureForm form, std::span<const double> parameters, std::complex<double> mu) {
  if (form == PressureForm::polynomial) return even_polynomial(0, parameters, mu);
  if (form == PressureForm::pade)
    return quotient(even_polynomial(0, parameters.first(2), mu), even_polynomial(1, parameters.subspan(2), mu));
  LocalSeries series{};
  for (int k = 1; k <= std::ssize(parameters); ++k) {
    const double rate = 3.0 * k;
    const std::array values{std::cosh(rate * mu), std::sinh(rate * mu)};
    double factor = parameters[k - 1] / rate;
    series[0] -= factor;
    for (int n = 0; n <= kMaxOrder; factor *= rate / ++n) series[n] += factor * values[n % 2];
  }
  return series;
}

// For μ = i θ, ∂/∂θ = i ∂/∂μ, and n_q = ∂p/∂μ.
double density_derivative(const LocalSeries& series, int k) {
  const std::complex<double> derivative = factorial(k + 1) * series.at(k + 1);
  return (k % 4 < 2 ? 1 : -1) * (k % 2 == 0 ? derivative.imag() : derivative.real());
}

std::array<double, 3> state_at(PressureForm form, std::span<const double> parameters, double mu) {
  const LocalSeries series = pressure_series(form, parameters, mu);
  return {series[0].real(), series[1].real(), 2 * series[2].real()};
}

std::string form_name(PressureForm form, std::size_t parameters) {
  if (form == PressureForm::polynomial) return fmt::format("to c{}", 2 * parameters);
  if (form == PressureForm::sines) return fmt::format("{} sines", parameters);
  return fmt::format("Pade [4,{}]", 2 * (parameters - 2));
}

}  // namespace fugacity
