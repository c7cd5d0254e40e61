// The ensembles that differ only in their imaginary chemical potential θ = Im μ_q / T, and the density and its
// derivatives on them.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "host/analysis/imaginary/pressure_model.hpp"
#include "host/analysis/results.hpp"
#include "host/statistics/correlated_fit.hpp"

namespace fugacity {

struct MuFamily {
  std::vector<const EnsembleResult*> ensembles;  ///< By rising |Im μ_q / T|.

  /// The ensemble at μ = 0, or null.
  [[nodiscard]] const EnsembleResult* at_zero() const;
  /// Why nothing may be fitted to these ensembles, or nothing.
  [[nodiscard]] Remark obstacle() const;
};

/// The families with an imaginary μ and with traces, among the ensembles that were measured with their own sea quarks.
std::vector<MuFamily> mu_families(std::span<const EnsembleResult> results);

/// Why an ensemble at θ = Im μ_q / T is of no use to a fit, or nothing.
Remark doubt_about_theta(double theta);

/// θ = Im μ_q / T, the ensemble's imaginary chemical potential.
inline double theta_of(const EnsembleResult& ensemble) { return ensemble.parameters.quark.imaginary_mu; }

/// Higher derivatives add little, and their errors are the least Gaussian.
inline constexpr int kHighestFittedDerivative = 3;

struct DensityPoint {
  const EnsembleResult* ensemble;
  int derivative;
  Estimate estimate;
  std::size_t coefficient;  ///< Its index in EnsembleResult::coefficients.
  double factor;            ///< The estimate is the coefficient times this factor.
};

struct DensityData {
  std::vector<DensityPoint> points;

  /// Takes all points that have an error, at |Im μ_q / T| up to `largest_theta`. At μ = 0 they are 2 c_2 and -24 c_4.
  DensityData(const MuFamily& family, double largest_theta);

  [[nodiscard]] int shortfall() const;
  /// Why the correlations between the points of an ensemble are not to be trusted, or nothing.
  [[nodiscard]] Remark doubt_about_bins() const;
  [[nodiscard]] std::optional<CorrelatedFit> fit(PressureForm form, std::vector<double> start) const;
};

}  // namespace fugacity
