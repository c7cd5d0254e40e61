// Free Wilson quarks on a lattice (Appendix A of the paper), and their continuum limit.
#pragma once

#include <numbers>

#include "cuda/api/actions.hpp"
#include "cuda/api/extents.hpp"
#include "host/model/couplings.hpp"

namespace fugacity {

inline constexpr double kMasslessKappa = 0.125;

/// Quarks alone: p / T⁴ = pressure + c2 (μ_q / T)² + c4 (μ_q / T)⁴ + …
struct GasCoefficients {
  double pressure = 0;
  double c2 = 0;
  double c4 = 0;

  [[nodiscard]] GasCoefficients over(const GasCoefficients& other) const {
    return {pressure / other.pressure, c2 / other.c2, c4 / other.c4};
  }
};

inline constexpr double kPiSquared = std::numbers::pi * std::numbers::pi;
constexpr GasCoefficients stefan_boltzmann(int flavours) {
  return {flavours * 7 * kPiSquared / 60, flavours / 2.0, flavours / (4 * kPiSquared)};
}
inline constexpr GasCoefficients kStefanBoltzmann = stefan_boltzmann(kLightFlavours);
inline constexpr double kStefanBoltzmannGluonPressure = 8 * kPiSquared / 45;

struct FreeGas {
  GasCoefficients coefficients;  ///< The pressure's vacuum is as long in time as along its longest spatial axis.
  double ln_det_m = 0;           ///< Of one flavour.
  double d2 = 0;
  double d4 = 0;
};

/// Throws InputError unless 0 < K < 1.
FreeGas free_gas(const Extents& extents, double kappa = kMasslessKappa, int flavours = kLightFlavours);

/// The a_s / a_t of free quarks, which is ξ_0 / ν. Only with that do they move at the speed of light, and approach the
/// continuum's gas.
inline double free_spacing_ratio(const QuarkAction& quark) { return 1 / quark.spatial_hop(); }

/// The gas of `quark.flavours` quarks with this K and anisotropy at μ = 0. Unit links have no clover term, and smearing
/// leaves them as they are. `spacing_ratio` sets only the volume and the vacuum.
FreeGas free_gas(const Extents& extents, const QuarkAction& quark, double spacing_ratio);

/// The massless gas of so many flavours on the lattice, and with the action, of an ensemble.
FreeGas massless_gas(const Couplings& couplings, int flavours);

}  // namespace fugacity
