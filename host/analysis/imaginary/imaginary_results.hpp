// All that follows from the ensembles of one β and K at several imaginary μ.
#pragma once

#include "host/analysis/imaginary/t_prime.hpp"

namespace fugacity {

struct ImaginaryResult {
  DensityFits fits;
  std::vector<PadeFit> pades;
  std::optional<TPrimeExpansion> t_prime;
  /// The equation of state by rising real μ. The values of the Taylor series and of the Gaussian method at μ = 0 stand
  /// beside the continued ones.
  std::vector<ContinuedState> states;
  std::map<int, Averaged> coefficients{};  ///< c_n by n, averaged over the fits.

  /// The ensemble that gives the couplings and the temperature.
  [[nodiscard]] const EnsembleResult& first() const { return *fits.family().ensembles.front(); }
};

/// One result for each MuFamily. The results point into `results`.
std::vector<ImaginaryResult> imaginary_results(std::span<const EnsembleResult> results);

}  // namespace fugacity
