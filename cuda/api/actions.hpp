// The actions of gluons and quarks.
#pragma once

#include <vector>

namespace fugacity {

/// S_g = -β Σ_x (c0 Σ_{μ<ν} W^{1×1} + c1 Σ_{μ≠ν} W^{1×2}) with c0 = 1 - 8 c1. The default c1 is Iwasaki's.
struct GaugeAction {
  double beta = 0;
  double c1 = -0.331;
  [[nodiscard]] double c0() const { return 1 - 8 * c1; }
};

/// The number of light flavours, u and d.
inline constexpr int kLightFlavours = 2;

enum class Flavour { light, strange };

/// M = 1 - K H - c_SW K Σ_{μ<ν} σ_μν F_μν, antiperiodic in time.
struct QuarkAction {
  double kappa = 0;
  double csw = 0;
  int flavours = kLightFlavours;  ///< N_f, the power of det M.
  /// The imaginary chemical potential θ, with μ_q / T = i θ. The forward hops across the boundary in time get exp(i θ),
  /// and the backward ones exp(-i θ).
  double imaginary_mu = 0;
  /// The K of a strange quark with the same c_SW and θ, or 0 for none.
  double kappa_strange = 0;
  /// The strange quark is measured, but has no part in the weight of the gauge fields.
  bool is_strange_quenched = false;

  /// The strange quark's K in the weight of the gauge fields: 0 if it is quenched or absent.
  [[nodiscard]] double dynamical_strange() const { return is_strange_quenched ? 0 : kappa_strange; }
  [[nodiscard]] int dynamical_flavours() const { return flavours + (dynamical_strange() > 0 ? 1 : 0); }
  [[nodiscard]] std::vector<Flavour> measured_flavours() const {
    return kappa_strange > 0 ? std::vector{Flavour::light, Flavour::strange} : std::vector{Flavour::light};
  }
  /// The action of one flavour alone: its own K and N_f, no further strange quark, and every other coupling unchanged.
  [[nodiscard]] QuarkAction of(Flavour flavour) const {
    QuarkAction alone = *this;
    if (flavour == Flavour::strange) {
      alone.kappa = kappa_strange;
      alone.flavours = 1;
    }
    alone.kappa_strange = 0;
    alone.is_strange_quenched = false;
    return alone;
  }
  /// The K of each flavour that has no partner of its mass, and so needs a rational function in HMC.
  [[nodiscard]] std::vector<double> single_flavours() const {
    std::vector<double> kappas;
    if (flavours == 1) kappas.push_back(kappa);
    if (dynamical_strange() > 0) kappas.push_back(kappa_strange);
    return kappas;
  }
};

}  // namespace fugacity
