// The chiral condensate of one flavour in an ensemble.
#pragma once

#include "host/model/couplings.hpp"
#include "host/statistics/estimate.hpp"

namespace fugacity {

/// In lattice units, with the bare mass m = 1/2K.
struct CondensateResult {
  int configurations = 0;
  Estimate condensate;    ///< ⟨ψ̄ψ⟩ = 2K N_f ⟨tr M⁻¹⟩ / N_site
  Estimate disconnected;  ///< The two parts of ∂⟨ψ̄ψ⟩/∂m.
  Estimate connected;
  Estimate susceptibility;                               ///< Their sum.
  Estimate second_derivative{kUndefined, std::nullopt};  ///< ∂²⟨ψ̄ψ⟩/∂(μ_q/T)²
  double noise_share = kUndefined;                       ///< In the variance of tr M⁻¹ between configurations.
  int window = 0;                                        ///< Of `disconnected`; 0 for the whole volume.
  int derivative_window = 0;  ///< The largest among the terms of `second_derivative`; 0 if one has the whole volume.
};

/// The factor from tr M⁻¹ to ψ̄ψ.
inline double condensate_per_trace(const Couplings& couplings, Flavour flavour) {
  const QuarkAction own = couplings.quark.of(flavour);
  return 2 * own.kappa * own.flavours / couplings.extents.volume();
}

}  // namespace fugacity
