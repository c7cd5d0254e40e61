// The static potential of an ensemble, and the options of its fit.
#pragma once

#include <optional>
#include <vector>

#include "cuda/api/queries/wilson_loops.hpp"
#include "host/analysis/fitted_value.hpp"

namespace fugacity {

struct PotentialOptions {
  std::optional<int> first_time;
  std::pair<double, double> distances{0, 0};  ///< The range of the Cornell fit. Both 0 for the default.
};

struct PotentialPoint {
  Separation separation;
  Estimate potential;               ///< Undefined without a plateau.
  int last_time = 0;                ///< The last time at which the loops stand out of their errors.
  double artefact = 0;              ///< α (1/r - [1/r]): the lattice artefact of the fitted Coulomb term.
  std::vector<Estimate> effective;  ///< ξ ln W(t) / W(t + 1), from t = 1.
};

/// r_0 and σ are among the GluonicScales.
struct PotentialResult {
  int configurations = 0;
  int first_time = 0;
  std::vector<PotentialPoint> points;  ///< By rising distance.
  /// V = constant - coulomb / r + σ r.
  FittedValue constant;
  FittedValue coulomb;
  std::pair<double, double> distances{kUndefined, kUndefined};
  double scatter = kUndefined;  ///< The scatter of the points about the fit, beyond their errors.
};

}  // namespace fugacity
