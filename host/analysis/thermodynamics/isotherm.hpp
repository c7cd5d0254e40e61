// All thermodynamic quantities at one temperature, from the Taylor series of the pressure and its derivatives by ln T.
#pragma once

#include <span>
#include <vector>

#include "host/analysis/thermodynamics/thermodynamic_results.hpp"
#include "host/statistics/interpolation/piecewise_cubic.hpp"

namespace fugacity {

/// Where n_S = 0 and n_Q = r n_B, dp = s dT + n_B dμ with μ = μ_B + r μ_Q. So the formulae for a single charge hold
/// with this μ, which is μ_B itself if μ_Q = 0.
struct Isotherm {
  std::vector<Jet> coefficients;    ///< [k]: the factor of (μ / T)^2k in p / T⁴, with its derivatives by ln T.
  std::vector<double> mu_charge{};  ///< [k]: the coefficient of (μ_B / T)^(2k + 1) in μ_Q / T.
  double charge_ratio = 0;

  /// All chemical potentials are in units of T.
  [[nodiscard]] double mu_charge_at(double mu_baryon) const;
  [[nodiscard]] double conjugate_mu(double mu_baryon) const;
  [[nodiscard]] ThermodynamicState<double> at(double mu_baryon) const;
  /// The lowest μ_B / T with this s/n_B. Undefined if there is none up to 3π, where the quarks' μ / T is π.
  [[nodiscard]] double mu_of_isentrope(double entropy_per_baryon) const;
  /// SeriesTerms::is_truncated for Δp.
  [[nodiscard]] bool is_truncated(double mu_baryon) const;
};

/// Takes the coefficients of (μ_B / T)², (μ_B / T)⁴, … in p / T⁴, and gives those in the μ of Isotherm.
std::vector<double> in_conjugate_mu(std::span<const double> coefficients, std::span<const double> mu_charge,
                                    double charge_ratio);

}  // namespace fugacity
