// The pseudo-critical point of a scan, from the peak of the Polyakov loop's susceptibility.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "host/analysis/results.hpp"

namespace fugacity {

struct ScanPoint {
  double coupling = 0;
  Estimate loop;
  Estimate susceptibility;
};

enum class ScannedCoupling { kappa, beta };
constexpr auto vocabulary(ScannedCoupling /*any*/) { return Vocabulary<2>{"coupling", {"kappa", "beta"}}; }

inline double scanned_value(ScannedCoupling coupling, const Couplings& couplings) {
  return coupling == ScannedCoupling::kappa ? couplings.quark.kappa : couplings.beta.value_or(0);
}

struct Transition {
  std::string scan;  ///< The name of the scan, which says what is held fixed.
  Named<ScannedCoupling> coupling;
  std::vector<ScanPoint> points;  ///< By rising coupling.
  Estimate position{kUndefined, std::nullopt};
  Estimate height{kUndefined, std::nullopt};
  Estimate width{kUndefined, std::nullopt};
  Remark remark{};  ///< Why there is no position, or why it is doubtful.
  /// The scan's ensembles, in no order. They point into the results that find_transitions was given.
  std::vector<const EnsembleResult*> ensembles{};
  /// If the points are too far apart for a position, the two couplings between which the peak lies.
  std::optional<std::pair<double, double>> bracket{};
};

/// Fits a Gaussian to the highest point, its two neighbours, and the higher of the next two. There is no position
/// if the points are too far apart to resolve the peak.
void fit_peak(Transition& transition);

/// The scans among the ensembles of each lattice and gauge action: three or more K at one β, three or more β at one K,
/// and three or more β among the rest of each line of constant physics. The loop is Re L, or |L| without quarks.
std::vector<Transition> find_transitions(std::span<const EnsembleResult> results);

}  // namespace fugacity
