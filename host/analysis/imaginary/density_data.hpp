// The ensembles that differ only in θ, and the density and its derivatives on them.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "host/analysis/imaginary/pressure_model.hpp"
#include "host/analysis/results.hpp"
#include "host/statistics/correlated_fit.hpp"

namespace fugacity {

struct MuFamily {
  std::vector<const EnsembleResult*> ensembles;  ///< By rising |θ|.

  /// Null if there is none.
  [[nodiscard]] const EnsembleResult* at_zero() const;
  /// Why nothing may be fitted to them, or nothing.
  [[nodiscard]] Remark obstacle() const;
};

/// Those with an imaginary μ and with traces, among the ensembles that were measured with their own sea quarks.
std::vector<MuFamily> mu_families(std::span<const EnsembleResult> results);

/// Why a θ is of no use to a fit, or nothing.
Remark doubt_about_theta(double theta);

inline double theta_of(const EnsembleResult& ensemble) { return ensemble.parameters.quark.imaginary_mu; }

/// Higher derivatives add little, and their errors are the least Gaussian.
inline constexpr int kHighestFittedDerivative = 3;

struct DensityPoint {
  const EnsembleResult* ensemble;
  int derivative;
  Estimate estimate;
  std::size_t coefficient;  ///< Its place among the ensemble's.
  double factor;            ///< From that coefficient to the estimate.
};

struct DensityData {
  std::vector<DensityPoint> points;

  /// All with an error, at |θ| up to this. At μ = 0 they are 2 c_2 and -24 c_4.
  DensityData(const MuFamily& family, double largest_theta);

  [[nodiscard]] int shortfall() const;
  /// Why the correlations between the points of an ensemble are not to be trusted, or nothing.
  [[nodiscard]] Remark doubt_about_bins() const;
  [[nodiscard]] std::optional<CorrelatedFit> fit(PressureForm form, std::vector<double> start) const;
};

}  // namespace fugacity
