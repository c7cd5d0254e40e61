// The actions of gluons and quarks.
#pragma once

#include <optional>
#include <vector>

namespace fugacity {

/// Sums of W = Re tr / 3 over all plaquettes and rectangles, and over those of them that extend in time. A rectangle
/// "sst" is two links long in space and one in time, and "stt" is one link long in space and two in time.
struct LoopSums {
  double plaquettes = 0;
  double rectangles = 0;
  double time_plaquettes = 0;
  double sst_rectangles = 0;
  double stt_rectangles = 0;
};

/// The coefficient of each kind of loop in -S_g / β.
struct LoopWeights {
  double space_plaquette;
  double time_plaquette;
  double space_rectangle;
  double sst_rectangle;
  double stt_rectangle;

  [[nodiscard]] double of(const LoopSums& sums) const {
    const double as_in_space = space_plaquette * sums.plaquettes + space_rectangle * sums.rectangles;
    return as_in_space + (time_plaquette - space_plaquette) * sums.time_plaquettes +
           (sst_rectangle - space_rectangle) * sums.sst_rectangles +
           (stt_rectangle - space_rectangle) * sums.stt_rectangles;
  }
};

/// S_g = -β Σ_x (c0 Σ_{μ<ν} W^{1×1} / u⁴ + c1 Σ_{μ≠ν} W^{1×2} / u⁶) with c0 = 1 - 8 c1. The default c1 is Iwasaki's.
/// With an anisotropy ξ_0 it is -β Σ_x [(c0 W_ss / u⁴ + c1 W_ss^{1×2} / u⁶) / ξ_0 + ξ_0 ((c0 + 4 c1) W_st / u² +
/// c1 W_sst / u⁴)], which has no rectangle that is two links long in time, not even at ξ_0 = 1.
struct GaugeAction {
  double beta = 0;
  double c1 = -0.331;
  double tadpole = 1;                  ///< The mean link u: of all links, or of the spatial ones with an anisotropy.
  std::optional<double> anisotropy{};  ///< The bare ξ_0.

  [[nodiscard]] double c0() const { return 1 - 8 * c1; }
  [[nodiscard]] LoopWeights weights() const {
    const double u2 = tadpole * tadpole;
    const double plaquette = c0() / (u2 * u2);
    const double rectangle = c1 / (u2 * u2 * u2);
    if (!anisotropy) return {plaquette, plaquette, rectangle, rectangle, rectangle};
    const double xi = *anisotropy;
    return {plaquette / xi, xi * (c0() + 4 * c1) / u2, rectangle / xi, xi * c1 / (u2 * u2), 0};
  }
};

/// Each step takes U to exp(ρ TA(Σ staples U†)) U.
struct Stout {
  int steps = 0;
  double rho = 0;
  bool is_spatial = false;  ///< Only the spatial links move, and only by spatial staples.
};

/// What sets space apart from time in the quark matrix. QuarkAction::csw is then c_R.
struct QuarkAnisotropy {
  double bare = 1;      ///< ξ_0, as in GaugeAction.
  double speed = 1;     ///< The bare speed of light ν.
  double csw_time = 0;  ///< c_T.
};

/// The number of light flavours, u and d.
inline constexpr int kLightFlavours = 2;

enum class Flavour { light, strange };

/// M = 1 - K H - c_SW K Σ_{μ<ν} σ_μν F_μν, antiperiodic in time, on stout links if there are steps. With an anisotropy,
/// M = 1 - K [H_t + (ν / ξ_0) H_s] - K [c_T Σ_s σ_st F_st + (c_R / ξ_0) Σ_{s<s'} σ_ss' F_ss'].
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
  Stout stout{};
  std::optional<QuarkAnisotropy> anisotropy{};

  /// The weight of the spatial hops against those in time.
  [[nodiscard]] double spatial_hop() const { return anisotropy ? anisotropy->speed / anisotropy->bare : 1; }
  /// The coefficients of K σ F in the spatial planes, and in those with the time axis.
  [[nodiscard]] double magnetic_clover() const { return anisotropy ? csw / anisotropy->bare : csw; }
  [[nodiscard]] double electric_clover() const { return anisotropy ? anisotropy->csw_time : csw; }
  /// The K at which free quarks are massless: 1/8 without an anisotropy.
  [[nodiscard]] double free_critical_kappa() const { return 1 / (2 + 6 * spatial_hop()); }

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
