// The difference of ln Z per site along any path through the couplings, on one lattice.
#pragma once

#include <span>

#include "host/analysis/thermodynamics/ensemble_samples.hpp"

namespace fugacity {

struct PathPoint {
  Couplings couplings;
  SampledValue ln_z;  ///< Per site, less that at the path's first point.
};

struct LnZAlongPath {
  std::vector<PathPoint> points;
  Diagnostics notes;
};

/// Integrates through the ensembles in this order. The path has a corner wherever a coupling starts, stops or turns,
/// and is smooth in between. It may visit an ensemble again. Throws InputError unless all ensembles have their
/// derivatives, and differ only in β, K, K_s and c_SW.
LnZAlongPath ln_z_along(std::span<const EnsembleResult* const> path, int samples = kBootstrapSamples);

}  // namespace fugacity
