// From the fits at imaginary μ to real μ, and to the nearest singularity.
#pragma once

#include "host/analysis/imaginary/density_fits.hpp"

namespace fugacity {

/// The equation of state at a real μ_q / T, by one method.
struct ContinuedState {
  double mu = 0;
  std::string method;
  std::array<Estimate, 3> values;  ///< Δp / T⁴, n_q / T³ and χ_q / T². Their errors include any systematic one.
  Remark remark{};                 ///< Why the data do not support it.
};

struct PadeFit {
  DensityFit fit;
  Estimate pole_real{kUndefined, std::nullopt};  ///< μ_q / T of the nearest pole, in the first quadrant.
  Estimate pole_imaginary{kUndefined, std::nullopt};
  Estimate radius{kUndefined, std::nullopt};
  Remark remark{};  ///< Why the pole is no estimate of the Lee-Yang edge.
};

/// The Padé approximants [4,2] and [4,4], fitted at all imaginary μ, as far as there are enough points and the fits
/// converge.
std::vector<PadeFit> pade_fits(const DensityFits& fits);

ContinuedState continued_by_pade(const PadeFit& pade, double mu);

/// The state at a real μ, as the mean over the fits that count for c_4.
ContinuedState continued_by_fits(const DensityFits& fits, std::span<const PadeFit> pades, double mu);

}  // namespace fugacity
