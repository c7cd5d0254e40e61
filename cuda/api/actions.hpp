// The actions of gluons and quarks.
#pragma once

namespace fugacity {

/// S_g = -β Σ_x (c0 Σ_{μ<ν} W^{1×1} + c1 Σ_{μ≠ν} W^{1×2}) with c0 = 1 - 8 c1. The default c1 is Iwasaki's.
struct GaugeAction {
  double beta = 0;
  double c1 = -0.331;
  [[nodiscard]] double c0() const { return 1 - 8 * c1; }
};

/// u and d.
inline constexpr int kLightFlavours = 2;

/// M = 1 - K H - c_SW K Σ_{μ<ν} σ_μν F_μν, antiperiodic in time.
struct QuarkAction {
  double kappa = 0;
  double csw = 0;
  int flavours = kLightFlavours;  ///< N_f, the power of det M.
  /// θ of μ_q / T = i θ. The forward hops across the boundary in time get exp(i θ), and the backward ones exp(-i θ).
  double imaginary_mu = 0;
};

}  // namespace fugacity
