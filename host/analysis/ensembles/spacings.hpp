// The two lattice spacings. Every result in lattice units has a = a_s, and the temperature is T = 1 / (N_t a_t).
#pragma once

#include <optional>
#include <span>

#include "host/model/measurement.hpp"

namespace fugacity {

/// The renormalised anisotropy ξ = a_s / a_t, which is 1 for an isotropic action. Throws InputError if it is unknown.
double spacing_ratio(const Couplings& couplings);

/// 1 / (T a_s) = N_t / ξ.
inline double inverse_temperature(const Couplings& couplings) {
  return couplings.extents[kTime] / spacing_ratio(couplings);
}

/// 1 / (V T³) = (N_t / ξ N_s)³, which turns ln Z into p / T⁴.
inline double pressure_per_ln_z(const Extents& extents, double spacing_ratio) {
  return pressure_per_ln_z(extents) / (spacing_ratio * spacing_ratio * spacing_ratio);
}
inline double pressure_per_ln_z(const Couplings& couplings) {
  return pressure_per_ln_z(couplings.extents, spacing_ratio(couplings));
}

/// Gives every anisotropic measurement its ξ: the one that is `given`, or that any measurement with the same action
/// records, on whichever lattice. Throws InputError if there is none, or if two differ.
void settle_spacing_ratios(std::span<Measurement> measurements, std::optional<double> given);

}  // namespace fugacity
