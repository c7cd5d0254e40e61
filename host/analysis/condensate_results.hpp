// The chiral condensate of one flavour in an ensemble.
#pragma once

#include "host/model/couplings.hpp"
#include "host/statistics/estimate.hpp"

namespace fugacity {

/// All values are in units of a_s, with the bare mass m a_t = 1/2K.
struct CondensateResult {
  int configurations = 0;
  Estimate condensate;    ///< ⟨ψ̄ψ⟩ = 2K N_f ⟨tr M⁻¹⟩ / N_site
  Estimate disconnected;  ///< The quark-line disconnected part of ∂⟨ψ̄ψ⟩/∂m.
  Estimate connected;
  Estimate susceptibility;                               ///< disconnected + connected
  Estimate second_derivative{kUndefined, std::nullopt};  ///< ∂²⟨ψ̄ψ⟩/∂(μ_q/T)²
  double noise_share = kUndefined;  ///< The share of noise in the variance of tr M⁻¹ between configurations.
  int window = 0;                   ///< The window of `disconnected`; 0 for the whole volume.
  /// The largest window among the terms of `second_derivative`; 0 if one has the whole volume.
  int derivative_window = 0;
};

/// The factor from tr M⁻¹ to ψ̄ψ.
inline double condensate_per_trace(const Couplings& couplings, Flavour flavour) {
  const QuarkAction own = couplings.quark.of(flavour);
  return 2 * own.kappa * own.flavours / couplings.extents.volume();
}

}  // namespace fugacity
