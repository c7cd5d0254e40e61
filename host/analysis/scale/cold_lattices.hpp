// What the cold ensembles say about masses and lengths at any β and K near theirs, and in the chiral limit.
#pragma once

#include "host/analysis/ensembles/spacings.hpp"
#include "host/analysis/scale/interpolation.hpp"
#include "host/analysis/scale/meson_spectrum.hpp"

namespace fugacity {

/// Whether the ensemble is cold and has meson masses along t, r_0 or t_0.
bool sets_scale(const EnsembleResult& result);

FittedValue fitted_value_of(const MesonFit& fit);

/// The quantities of a cold ensemble, in units of a_s. Each has the form that is nearly linear in 1/K.
enum class Cold { pseudoscalar_squared, vector, ratio_squared, awi, inverse_r0, root_tension, inverse_root_t0 };

class ColdLattices {
 public:
  /// Takes the ensembles at μ = 0 that set the scale, with errors, a known β and their own sea quarks. Of several
  /// lattices with the same couplings and quantity, the largest counts. Throws InputError if they differ in their
  /// action.
  explicit ColdLattices(std::span<const EnsembleResult> results);

  [[nodiscard]] const std::map<double, Couplings>& by_beta() const { return by_beta_; }
  [[nodiscard]] const Spectrum& spectrum() const { return spectrum_; }
  /// a_s / a_t, which all cold ensembles share.
  [[nodiscard]] double spacing_ratio() const {
    return by_beta_.empty() ? 1 : fugacity::spacing_ratio(by_beta_.begin()->second);
  }
  /// Whether these couplings belong to the action of the cold ensembles.
  [[nodiscard]] bool describes(const Couplings& couplings) const;

  /// K_c at this β, by a spline in β where it was not measured.
  [[nodiscard]] FittedValue critical_kappa(double beta) const;
  /// The quantity at β and K, by a spline in 1/K. Where β lacks the ensembles for that, by a spline in β at fixed
  /// 1/K - 1/K_c.
  [[nodiscard]] FittedValue at(Cold quantity, double beta, const Estimate& kappa) const;
  /// The quantity at m_PS = 0, by a line in (m_PS a)². The error covers a parabola.
  [[nodiscard]] FittedValue in_chiral_limit(Cold quantity, double beta) const;

 private:
  void add(const EnsembleResult& result);
  [[nodiscard]] bool has_kind_of_action(const Couplings& couplings) const;
  [[nodiscard]] const Nodes& nodes(Cold quantity, double beta) const;
  [[nodiscard]] FittedValue across_betas(Cold quantity, double beta, const Estimate& kappa) const;

  Spectrum spectrum_;
  std::map<double, Couplings> by_beta_;  ///< The couplings of one ensemble at each β, with quarks if any has them.
  std::map<std::pair<Cold, double>, Nodes> nodes_;  ///< By quantity and β, and then by 1/K.
  std::map<Cold, Nodes> quenched_;                  ///< The results at K = 0, by quantity and β.
  Nodes critical_;                                  ///< K_c by β.
};

}  // namespace fugacity
