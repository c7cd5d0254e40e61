// The three centre sectors of the Polyakov loop L, and the one that quarks at μ_q / T = i θ favour. In this file θ is
// the imaginary chemical potential μ_I / T, `imaginary_mu`.
#pragma once

#include <cmath>
#include <complex>
#include <numbers>

namespace fugacity {

/// Z has the period 2π/3 in μ_I / T. Halfway, the favoured sector changes (Roberge and Weiss).
inline constexpr double kRobergeWeiss = std::numbers::pi / 3;

/// The k for which exp(2πi k / 3) is nearest to this phase.
inline int nearest_third(double phase) { return static_cast<int>(std::lround(phase / (2 * kRobergeWeiss))); }

/// Quarks see exp(i θ) L, and favour the sector in which that is most nearly real and positive. This rotates the loop
/// so as to turn that sector onto the real axis.
inline std::complex<double> in_favoured_sector(std::complex<double> loop, double imaginary_mu) {
  const int turns = nearest_third(imaginary_mu);
  return turns == 0 ? loop : loop * std::polar(1.0, 2 * kRobergeWeiss * turns);
}

/// Whether quarks see a negative real part in a loop that stands out of the noise of one field. Random lines have
/// ⟨|L|²⟩ = 1 / 9 V_s, and reach this size once in 10⁸ fields.
inline bool is_clearly_disfavoured(std::complex<double> loop, double imaginary_mu, int spatial_volume) {
  return std::norm(loop) * spatial_volume > 2 && (loop * std::polar(1.0, imaginary_mu)).real() < 0;
}

}  // namespace fugacity
