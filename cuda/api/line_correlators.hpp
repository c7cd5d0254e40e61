// The correlators that the engine measures on one field.
#pragma once

#include <array>
#include <complex>
#include <string_view>
#include <vector>

#include "cuda/api/extents.hpp"

namespace fugacity {

/// Coulomb gauge is reached when θ = Σ_x tr Δ†Δ / (3 V_s) is at most `tolerance` on every time slice, where Δ is the
/// traceless anti-Hermitian part of Σ_k [U_k(x) - U_k(x - k)]. Otherwise gauge fixing throws ComputationError.
struct GaugeFixing {
  double tolerance = 1e-12;
  int max_sweeps = 100000;
};

/// The colour channels of two static quarks. The first two are those of Q Q̄, and the others those of Q Q.
inline constexpr int kChannels = 4;
inline constexpr std::array<std::string_view, kChannels> kChannelNames{"singlet", "octet", "sextet", "antitriplet"};
constexpr bool is_quark_pair(int channel) { return channel >= 2; }

/// Correlators of the Polyakov lines Ω that start at t = 0, in Coulomb gauge. Each is 1 on unit links.
struct LineCorrelators {
  std::vector<int> r2;  ///< The squares of all minimal-image distances above 0, ascending.
  /// Averages over the pairs of sites at each r². Those of Q Q̄ are real.
  std::array<std::vector<std::complex<double>>, kChannels> channels;
  double gauge_tolerance = 0;
  double divergence = 0;  ///< θ of the worst time slice.
  int sweeps = 0;

  /// tr Ω†(x) tr Ω(y) / 9, which needs no gauge.
  [[nodiscard]] std::complex<double> average(std::size_t i) const {
    return (channels[0][i] + 8.0 * channels[1][i]) / 9.0;
  }
};

/// Flavour non-singlet correlators of local operators at zero transverse momentum, for the distances 0 to N - 1 along
/// `axis`, averaged over point sources. With S = M⁻¹(x, source) they are sums over the sites of a slice.
struct MesonCorrelators {
  int axis = kTime;
  int sources = 0;
  std::vector<double> pseudoscalar;  ///< tr S S†
  std::vector<double> vector;  ///< tr γ_5 γ_k S γ_k γ_5 S†, averaged over the spatial k other than the axis.
  std::vector<double> axial;   ///< -tr γ_axis S S†, so that m_AWI = ∂ axial / (2 pseudoscalar).
};

}  // namespace fugacity
