// The line K_t(β) with the masses and lengths on it, as in Table II of arXiv:0909.2121, and T_pc/m_V along it.
#pragma once

#include "host/analysis/scale/cold_lattices.hpp"
#include "host/analysis/scale/transition.hpp"
#include "host/statistics/correlated_fit.hpp"

namespace fugacity {

struct TransitionLinePoint {
  std::string scan;  ///< As Transition::scan.
  int time_extent = 0;
  double beta = kUndefined;
  FittedValue kt{}, kc{}, ratio{}, pseudoscalar{}, awi{};
  FittedValue tpc_over_mv{}, tpc_over_root_tension{}, tpc_r0{}, tpc_root_t0{}, mps_r0{};

  /// The first doubt about K_c or a mass.
  [[nodiscard]] Remark mass_remark() const;
  /// The first doubt about r_0, σ or t_0, among those that exist.
  [[nodiscard]] Remark length_remark() const;
  /// The verdict on this point of T_pc/m_V against m_PS/m_V, for its fit and its figure.
  [[nodiscard]] Remark pseudocritical_remark() const {
    return first_remark({{"K_t", &kt}, {"m_V", &tpc_over_mv}, {"m_PS/m_V", &ratio}});
  }
};

/// The line's points, from the hot scans in K at μ = 0 that have a peak, by rising N_t and β. Of several volumes the
/// largest counts.
std::vector<TransitionLinePoint> transition_line(std::span<const Transition> transitions, const ColdLattices& cold);

/// pseudocritical_form through the points of one N_t.
struct PseudocriticalFit {
  int time_extent = 0;
  int points = 0;
  std::pair<double, double> ratios;  ///< The smallest and largest m_PS/m_V.
  std::optional<CorrelatedFit> outcome{};
  Remark remark{};

  /// T_pc/m_V, with a remark beyond the fitted `ratios`.
  [[nodiscard]] FittedValue at(double ratio) const;
};
PseudocriticalFit fit_pseudocritical(std::span<const TransitionLinePoint> line, int time_extent);

}  // namespace fugacity
