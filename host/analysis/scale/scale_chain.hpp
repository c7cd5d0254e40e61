// All of Section II of arXiv:0909.2121, from hot scans in K and cold ensembles to T_c.
#pragma once

#include "host/analysis/scale/chiral_fit.hpp"
#include "host/analysis/scale/transition_line.hpp"

namespace fugacity {

/// One row of the paper's Table III.
struct ChiralVariant {
  TransitionSelection selection;
  ChiralLimit limit;
};

struct ChiralScale {
  double beta = 0;
  FittedValue kc, vector, r0;
};

/// The steps from the transitions to T_c. It points into the results from which it is made.
struct ScaleChain {
  std::vector<Transition> transitions;
  std::optional<ColdLattices> cold;  ///< Empty if the ensembles differ in their action.
  Remark obstacle;                   ///< Why `cold` is empty.
  std::vector<TransitionLinePoint> line;
  std::vector<PseudocriticalFit> pseudocritical;  ///< By rising N_t.
  std::vector<ChiralScale> chiral_scale;
  /// For each N_t and quark mass: all points with m_PS/m_V up to 0.95, and those without the heaviest if three remain.
  std::vector<ChiralVariant> chiral_fits;
  Diagnostics notes;  ///< The obstacle, and why fits fail.

  explicit ScaleChain(std::span<const EnsembleResult> results);

  /// T_pc/m_V by the fit of this N_t, or else by that with the most points.
  [[nodiscard]] FittedValue pseudocritical_at(double ratio, int time_extent) const;
};

}  // namespace fugacity
