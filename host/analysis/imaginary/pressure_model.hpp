// Forms of Δp / T⁴ as a function of complex μ = μ_q / T, which are fitted at imaginary μ and read off anywhere.
#pragma once

#include <array>
#include <complex>
#include <span>
#include <string>

#include "cuda/api/source.hpp"

namespace fugacity {

enum class PressureForm {
  polynomial,  ///< Σ_k c_2k μ^2k, from k = 1.
  sines,       ///< Σ_k f_k (cosh 3kμ - 1) / 3k, whose density at μ = i θ is i Σ_k f_k sin 3kθ.
  pade,  ///< (a_1 μ² + a_2 μ⁴) / (1 + b_1 μ² + b_2 μ⁴), with the parameters in that order. b_2 may be missing.
};

/// The coefficients of the Taylor series about a point.
using LocalSeries = std::array<std::complex<double>, kMaxOrder + 1>;

LocalSeries pressure_series(PressureForm form, std::span<const double> parameters, std::complex<double> mu);

/// The k-th derivative by θ of Im n_q / T³, from the series about μ = i θ.
double density_derivative(const LocalSeries& series, int k);

/// Δp / T⁴, n_q / T³ and χ_q / T² at a real μ.
std::array<double, 3> state_at(PressureForm form, std::span<const double> parameters, double mu);

/// Such as "to c6", "2 sines" or "Pade [4,2]".
std::string form_name(PressureForm form, std::size_t parameters);

}  // namespace fugacity
