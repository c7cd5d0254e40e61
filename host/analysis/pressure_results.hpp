// The derivatives of ln Z by the couplings in one ensemble, from which the integral method finds the pressure.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "host/model/by_flavour.hpp"
#include "host/model/couplings.hpp"
#include "host/statistics/estimate.hpp"
#include "host/statistics/gaussian_bootstrap.hpp"

namespace fugacity {

/// The couplings that may change along a path.
enum PathCoupling { path_beta, path_kappa, path_kappa_strange, path_csw };
inline constexpr std::size_t kPathCouplings = 4;

/// The values of the couplings, in the order of PathCoupling.
inline std::vector<double> path_couplings(const Couplings& couplings) {
  return {couplings.beta.value_or(0), couplings.quark.kappa, couplings.quark.dynamical_strange(), couplings.quark.csw};
}

/// Why the integral method cannot use an ensemble with these couplings, or nothing.
std::string obstacle_to_slopes(const Couplings& couplings);

/// The means of ∂ ln det M / ∂b for one flavour, on the whole lattice.
struct MeanDeterminantSlopes {
  Estimate by_kappa;
  Estimate by_csw;
};

struct PressureSlopes {
  ByFlavour<std::optional<MeanDeterminantSlopes>> determinants{};
  /// ∂ ln Z / ∂b per site, in the order of PathCoupling. Empty if there is an obstacle.
  CorrelatedValues of_ln_z{};
  std::string obstacle{};
  int shortfall = 0;
  int trajectories = 0;  ///< The trajectories in the derivative by β, or 0 if it has only the measured configurations.

  [[nodiscard]] bool exist() const { return !of_ln_z.values.empty(); }
  [[nodiscard]] Estimate by(PathCoupling coupling) const {
    return {of_ln_z.values[coupling], of_ln_z.error(coupling), shortfall};
  }
};

}  // namespace fugacity
