// The input of an extrapolation: the results of one lattice against the temperature.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "cuda/api/actions.hpp"
#include "cuda/api/extents.hpp"
#include "host/analysis/fitted_value.hpp"
#include "host/support/named.hpp"

namespace fugacity {

/// `none` is for the massless free gas, which is the same at any temperature.
enum class TemperatureUnit { tpc, mev, none };
constexpr auto vocabulary(TemperatureUnit /*any*/) {
  return Vocabulary<3>{"temperature unit", {"T_pc", "MeV", "none"}};
}

/// Whether two anisotropies, or two aspect ratios, count as one. They may differ by 2 %, since a_s / a_t is measured.
inline bool same_shape_ratio(double a, double b) { return std::abs(a - b) <= 0.02 * std::max(a, b); }

/// What of an action stays the same on the way to the continuum.
struct ScanAction {
  std::string name;  ///< Scans share a limit only if their actions have one name.
  double c1 = GaugeAction{}.c1;
  int flavours = kLightFlavours;   ///< The number of sea quarks.
  bool has_linear_effects = true;  ///< Whether it has Wilson quarks in a gauge field, with cutoff effects of order a.
  std::optional<double> anisotropy{};  ///< The renormalised a_s / a_t of an anisotropic action.
  bool may_be_tuned = true;            ///< False if c_SW is known to leave effects of order a.
};

struct ScanValue {
  Estimate temperature;
  FittedValue value;
};

struct ScanSeries {
  std::vector<ScanValue> points;
  bool is_correlated = false;           ///< Whether the points share their errors, as those of an integral do.
  std::optional<double> known_limit{};  ///< The value in the continuum at infinite volume, if theory gives it.
};

struct LatticeScan {
  Extents extents;
  ScanAction action;
  std::string line{};  ///< The name of its line of constant physics, which may be empty.
  TemperatureUnit unit = TemperatureUnit::tpc;
  std::map<std::string, ScanSeries> series{};  ///< By LimitQuantity::name.
  Remark obstacle{};                           ///< Why it can share no limit with other scans.
  Remark doubt{};                              ///< What taints a continuum limit that it enters.

  /// LT = ξ N_s / N_t, with the geometric mean of the spatial extents.
  [[nodiscard]] double aspect_ratio() const {
    return action.anisotropy.value_or(1) * std::cbrt(1.0 * extents[0] * extents[1] * extents[2]) / extents[kTime];
  }
};

/// Scans, with what a reader must know of how they were collected.
struct LatticeScans {
  std::vector<LatticeScan> all;
  Diagnostics notes{};

  /// The scan with the lattice, action, line and unit of `wanted`, which is added if there is none. It keeps the
  /// anisotropy of its first ensemble.
  LatticeScan& like(const LatticeScan& wanted) {
    for (LatticeScan& scan : all) {
      if (scan.extents == wanted.extents && scan.action.name == wanted.action.name && scan.line == wanted.line &&
          scan.unit == wanted.unit &&
          same_shape_ratio(scan.action.anisotropy.value_or(1), wanted.action.anisotropy.value_or(1)))
        return scan;
    }
    return all.emplace_back(wanted);
  }
};

}  // namespace fugacity
